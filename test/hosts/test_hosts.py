"""The command on four hosts that share no file system. It needs root. Its argument is the command."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse as sp

EPIC = sys.argv.pop(1)
PREFIX = f"epic{os.getpid()}"
HOSTS = [f"{PREFIX}-{number}" for number in range(1, 5)]
SWITCH = f"{PREFIX}-switch"
# Reserved for documentation, and reachable only from the namespaces.
NETWORK = "192.0.2"
SIDE = 180
TIMEOUT = 120


def ip(line):
    subprocess.run(["ip", *line.split()], check=True)


def processes_of(host):
    return [int(pid) for pid in subprocess.check_output(["ip", "netns", "pids", host]).split()]


def kill(host):
    for pid in processes_of(host):
        os.kill(pid, signal.SIGKILL)


def setUpModule():
    for name in [SWITCH, *HOSTS]:
        ip(f"netns add {name}")
        unittest.addModuleCleanup(ip, f"netns delete {name}")
        unittest.addModuleCleanup(kill, name)
        ip(f"-n {name} link set lo up")
    ip(f"-n {SWITCH} link add hub up type bridge")
    for number, host in enumerate(HOSTS, 1):
        ip(f"-n {SWITCH} link add port{number} up master hub type veth peer name eth0 netns {host}")
        ip(f"-n {host} address add {NETWORK}.{number}/24 dev eth0")
        ip(f"-n {host} link set eth0 up")


class FourHosts(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        line = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(SIDE, SIDE))
        order = np.random.default_rng(1).permutation(SIDE**2)
        self.matrix = sp.kronsum(line, line, format="csr")[order][:, order]
        scipy.io.mmwrite(str(self.folder / "A.mtx"), self.matrix, symmetry="symmetric")
        of_line = 4 * np.sin(np.arange(1, SIDE + 1) * np.pi / (2 * SIDE + 2)) ** 2
        self.exact = np.sort(np.add.outer(of_line, of_line), axis=None)

    def start(self, *arguments):
        settings = {
            "plm_rsh_agent": Path(__file__).resolve().with_name("enter"),
            "plm_rsh_no_tree_spawn": 1,
            "pml": "ob1",
            "btl": "self,tcp",
            "btl_tcp_if_include": "eth0",
            "oob_tcp_if_include": "eth0",
            "mpi_yield_when_idle": 1,
        }
        environment = os.environ | {f"OMPI_MCA_{name}": str(value) for name, value in settings.items()}
        environment |= {"EPIC_HOSTS": PREFIX, "EPIC_HOST_FILES": str(self.folder)}
        addresses = ",".join(f"{NETWORK}.{number}" for number in range(1, len(HOSTS) + 1))
        launcher = ["mpirun", "--allow-run-as-root", "--bind-to", "none", "--host", addresses]
        files = [str(self.folder / "A.mtx"), "--vectors=x.npy", "--json=report.json"]
        return subprocess.Popen(
            ["ip", "netns", "exec", HOSTS[0], *launcher, EPIC, *files, "--threads=1", *arguments],
            cwd=self.folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )

    def assert_solves(self, exact, *arguments):
        with self.start(*arguments) as job:
            errors = job.communicate(timeout=TIMEOUT)[1]
        self.assertEqual(job.returncode, 0, errors)
        report = json.loads((self.folder / "report.json").read_text())
        self.assertEqual(report["ranks"], len(HOSTS))
        np.testing.assert_allclose(report["eigenvalues"], exact, rtol=1e-9)
        vectors = np.load(self.folder / "x.npy")
        np.testing.assert_allclose(self.matrix @ vectors, vectors * exact, atol=1e-8)

    def test_the_least_values_with_a_cycle_and_with_a_factor(self):
        for kind in ("Multigrid", "Cholesky"):
            self.assert_solves(self.exact[:6], "--nev=6", f"--preconditioner={kind}")

    def test_an_interval(self):
        self.assert_solves(self.exact[self.exact < 0.05], "--interval=0:0.05")

    def test_a_host_that_dies_ends_the_job_and_leaves_no_output(self):
        with self.start("--nev=400", "--preconditioner=None", "--progress") as job:
            seen = ""
            while "converged" not in seen:
                seen += job.stderr.read(1) or self.fail(seen)
            kill(HOSTS[2])
            job.communicate(timeout=TIMEOUT)
        self.assertNotEqual(job.returncode, 0)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["A.mtx"])


if __name__ == "__main__":
    unittest.main()
