"""The package as a guest in someone else's process."""

import importlib.util
import json
import multiprocessing
import os
import subprocess
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
import scipy.sparse.linalg as sla
from epic_trilinos import eigsh, solve
from numpy.testing import assert_allclose
from pencils import grid, laplacian, spectrum

HERE = Path(__file__).parent
# The ready-built wheel is tested where there is no MPI.
HAS_MPI = importlib.util.find_spec("mpi4py") is not None
needs_mpi = pytest.mark.skipif(not HAS_MPI, reason="needs MPI")
PATIENCE = 120  # Seconds after which a test is taken to hang.
MPI_IN_A_CONTAINER = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
}


def run(*command, variables=()):
    environment = os.environ | dict(variables)
    done = subprocess.run(
        command, cwd=HERE, env=environment, capture_output=True, text=True, timeout=PATIENCE
    )
    assert done.returncode == 0, done.stderr
    return done


def lowest(side):
    return eigsh(grid(side), 3, sigma=0)[0]


@needs_mpi
@pytest.mark.parametrize("first", ["", "from mpi4py import MPI"])
def test_prints_nothing_and_lives_beside_mpi4py(first):
    script = f"""
{first}
import epic_trilinos, pencils
for kind in ("Automatic", "Multigrid", "Cholesky"):
    keys = {{"Automatic Preconditioner": {{"Type": kind}}}}
    epic_trilinos.solve(pencils.grid(40), certify=True, parameters=keys)
from mpi4py import MPI
epic_trilinos.solve(pencils.grid(40), comm=MPI.COMM_WORLD)
"""
    # Left to itself, mpi4py starts a daemon that needs ssh.
    done = run(
        sys.executable, "-c", script, variables={"OMPI_MCA_ess_singleton_isolated": "1"} if first else {}
    )
    assert done.stdout + done.stderr == ""


def test_children_inherit_nothing_from_mpi():
    script = """
import epic_trilinos, pencils, subprocess
before = subprocess.check_output("env")
epic_trilinos.solve(pencils.grid(5))
print(subprocess.check_output("env") == before)
"""
    assert run(sys.executable, "-c", script).stdout == "True\n"


@needs_mpi
def test_a_solve_after_the_end_of_mpi_is_an_error():
    script = """
import epic_trilinos, pencils
epic_trilinos.solve(pencils.grid(5))
from mpi4py import MPI
MPI.Finalize()
try:
    epic_trilinos.solve(pencils.grid(5))
except RuntimeError as error:
    print(error)
"""
    assert "finalised" in run(sys.executable, "-c", script).stdout


@pytest.mark.skipif(HAS_MPI, reason="is for the ready-built wheel")
def test_a_communicator_is_refused_without_mpi():
    comm = Mock(**{"Get_rank.return_value": 0, "Dup.return_value.py2f.return_value": 1})
    comm.allgather.side_effect, comm.allreduce.side_effect = (lambda value: [value]), (lambda value: value)
    with pytest.raises(ValueError, match="a communicator needs MPI"):
        solve(grid(5), comm=comm)


@needs_mpi
def test_each_rank_gives_its_rows():
    command = ["mpiexec", "-n", "3", sys.executable, "-m", "mpi4py", "on_ranks.py"]
    assert run(*command, variables=MPI_IN_A_CONTAINER).stdout == "passed\n"


def test_threads():
    sides = range(10, 18)
    with ThreadPoolExecutor(4) as pool:
        for side, values in zip(sides, pool.map(lowest, sides), strict=True):
            assert_allclose(values, spectrum(grid(side))[:3])


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_child_solves_while_a_thread_of_its_parent_does(method):
    inside, finished = threading.Event(), threading.Event()

    def wait(_):
        inside.set()
        finished.wait(PATIENCE)

    thread = threading.Thread(target=solve, args=[grid(20)], kwargs={"progress": wait})
    thread.start()
    inside.wait(PATIENCE)
    try:
        with multiprocessing.get_context(method).Pool(1) as pool:
            assert_allclose(pool.apply_async(lowest, [10]).get(PATIENCE), spectrum(grid(10))[:3])
    finally:
        finished.set()
        thread.join()


def test_another_thread_runs_and_its_ctrl_c_ends_the_solve():
    # Unpreconditioned, this would take hours. It calls no Python, so the timer needs the GIL released.
    script = """
import epic_trilinos, os, pencils, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job starts with it ignored.
a = pencils.laplacian(1_000_000)
threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    epic_trilinos.solve(a, 1, parameters={"Automatic Preconditioner": {"Type": "None"}})
except KeyboardInterrupt:
    print("interrupted")
"""
    assert run(sys.executable, "-c", script).stdout == "interrupted\n"


def test_signal_handlers_run_during_a_factorisation_and_may_end_it():
    # Handlers run inside the call of the extension only when that looks for signals.
    script = """
import epic_trilinos, scipy.sparse, signal, traceback
looks, steps = [], []
def ring(number, frame):
    if frame.f_code.co_name == "_call" and "getattr" in traceback.extract_stack(frame)[-1].line:
        looks.append(number)
        if len(looks) == 2:
            raise KeyboardInterrupt
line = scipy.sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (56, 56))
a = scipy.sparse.kronsum(scipy.sparse.kronsum(line, line), line)
factored = {"Automatic Preconditioner": {"Type": "Cholesky"}}
signal.signal(signal.SIGALRM, ring)
signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
try:
    epic_trilinos.solve(a, 1, parameters=factored, progress=steps.append)
except KeyboardInterrupt:
    print("interrupted after", len(steps), "steps")
signal.setitimer(signal.ITIMER_REAL, 0)
"""
    assert run(sys.executable, "-c", script).stdout == "interrupted after 0 steps\n"


def test_the_interpreter_may_exit_while_a_daemon_thread_solves():
    script = """
import epic_trilinos, pencils, threading
inside = threading.Event()
keywords = {"parameters": {"Automatic Preconditioner": {"Type": "None"}}, "progress": lambda _: inside.set()}
a = pencils.laplacian(100_000)
threading.Thread(target=epic_trilinos.solve, args=[a], kwargs=keywords, daemon=True).start()
inside.wait()
"""
    assert run(sys.executable, "-c", script).stderr == ""


@pytest.mark.parametrize("place", ["A", "M", "preconditioner", "progress"])
def test_an_exception_in_a_callback_comes_back_as_itself(place):
    error = LookupError("mine")

    def fail(_):
        raise error

    callback = fail if place == "progress" else sla.LinearOperator((400, 400), fail, dtype=float)
    with pytest.raises(LookupError) as caught:
        solve(**{"A": grid(20), place: callback})
    assert caught.value is error
    assert_allclose(lowest(10), spectrum(grid(10))[:3])


def test_a_callback_may_solve():
    inner = []
    solve(grid(20), 1, progress=lambda _: inner.append(lowest(5)))
    assert_allclose(inner[-1], spectrum(grid(5))[:3])


def test_calls_do_not_grow_the_process():
    def resident_bytes_after(calls):
        for _ in range(calls):
            eigsh(laplacian(100), 3, sigma=0)
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    before = resident_bytes_after(50)
    # Keeping the matrix or the vectors of each call would take more than twice as much.
    assert resident_bytes_after(500) - before < 5e5


def test_the_wheel_has_the_command_and_type_hints():
    command = Path(sysconfig.get_path("scripts"), "epic")
    report = json.loads(run(command, "--gallery=laplace3d:6", "--nev=2", "--json=-").stdout)
    assert report["stop_reason"] == "converged" and np.all(np.array(report["eigenvalues"]) > 0)
    assert Path(sys.modules["epic_trilinos"].__file__).with_name("py.typed").exists()
