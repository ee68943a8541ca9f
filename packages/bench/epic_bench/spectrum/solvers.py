"""One solve by the command `epic` or by SLEPc, in a process of its own."""

import sys
from pathlib import Path

from .. import reporting
from ..launch import Answer
from ..problem import TOLERANCE
from .cases import MATRIX_OPTIONS, Case

# Several times the slowest run, so that only a stalled one meets it.
LIMIT_SECONDS = 300
# PORD, the only nested dissection in Debian's MUMPS: a request for METIS or Scotch gets it too.
FACTOR = (
    "-eps_gen_hermitian -st_ksp_type preonly -st_pc_type cholesky -st_pc_factor_mat_solver_type mumps "
    "-st_mat_mumps_icntl_7 4"
)
# Purifying the vectors costs a solve each, and only a singular M needs it.
NO_PURIFYING = "-eps_purify 0"
# The counts need MUMPS to factor the root of its tree without ScaLAPACK.
SLICING = "-st_type sinvert -st_mat_mumps_icntl_13 1"


def epic_options(case: Case, problem: Path) -> list[str]:
    files = {option: problem / f"{name}.mtx" for name, option in MATRIX_OPTIONS.items()}
    options = [str(problem / "a.mtx"), f"--tol={TOLERANCE}"]
    options += [f"{option}={file}" for option, file in files.items() if file.exists()]
    if case.interval:
        return [*options, "--interval={}:{}".format(*case.interval)]
    return [*options, f"--nev={case.pairs}"] + [f"--target={case.target}"] * (case.target is not None)


def slepc_options(case: Case) -> str:
    if case.interval:
        return "{} -eps_interval {},{}".format(SLICING, *case.interval)
    target = case.peer_target if case.target is None else case.target
    if target is None:
        # The least μ of K_G x = μ K x. That is shift-invert at a load of 0, with the factor of K.
        return f"-eps_nev {case.pairs} -eps_smallest_real"
    return f"-eps_nev {case.pairs} -st_type sinvert -eps_target {target}"


def with_epic(command: Path, case: Case, problem: Path) -> Answer:
    def words(output: Path) -> list[str]:
        files = [f"--json={output}/report.json", f"--vectors={output}/vectors.npy"]
        return [str(command), *epic_options(case, problem), "--quiet", *files]

    return reporting.run(words, LIMIT_SECONDS)


def with_slepc(case: Case, problem: Path, tolerance: float) -> Answer:
    program = Path(__file__).with_name("slepc_peer.py")
    options = f"{FACTOR} {NO_PURIFYING} {slepc_options(case)} -eps_tol {tolerance}"
    return reporting.run(
        lambda output: [sys.executable, str(program), str(problem), str(output), options], LIMIT_SECONDS
    )
