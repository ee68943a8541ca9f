"""Random pencils of awkward kinds, asked in every way, against LAPACK or a formula.

EPIC_RANDOM_SEEDS=FIRST:LAST runs other seeds than the quick sample.
"""

import os
import warnings
from dataclasses import dataclass

import numpy as np
import pytest
import scipy.sparse as sp
from epic_trilinos import EpicWarning, NoConvergence, Solver, eigsh, solve
from pencils import consistent_mass, laplacian, spectrum
from scipy.linalg import null_space
from scipy.sparse.linalg import LinearOperator, aslinearoperator, splu

SEEDS = range(*map(int, os.environ.get("EPIC_RANDOM_SEEDS", "0:300").split(":")))


@dataclass
class Pencil:
    a: sp.spmatrix
    m: sp.spmatrix | None
    values: np.ndarray


def springs(random, n):
    ends = sp.eye(n + 1, n) - sp.eye(n + 1, n, k=-1)
    return (ends.T @ sp.diags(random.uniform(0.2, 5, n + 1)) @ ends).tocsr()


def plain(random, n):
    a, m = springs(random, n), (None, consistent_mass(n), sp.diags(random.uniform(0.1, 3, n)))[n % 3]
    return Pencil(a, m, spectrum(a, m))


def copies(random, n):
    a = sp.block_diag([springs(random, n // 3)] * 3)
    return Pencil(a, None, spectrum(a))


def fourth_order(random, n):
    n *= 4
    return Pencil(
        laplacian(n) @ laplacian(n), None, (2 * np.sin(np.pi * np.arange(1, n + 1) / (2 * n + 2))) ** 4
    )


def components(random, n):
    edges = sp.triu(sp.random(n, n, 1.5 / n, random_state=random.integers(2**31)), 1)
    a = sp.csgraph.laplacian(edges + edges.T)
    return Pencil(a, None, spectrum(a))


def massless_rows(random, n):
    extra = int(random.integers(1, n // 3))
    k, coupling = springs(random, n), sp.eye(n, extra) + 0.3 * sp.eye(n, extra, k=-n // 2)
    block = random.choice([-1, 1]) * random.uniform(20, 90, extra)
    shifted = k + 0.2 * sp.eye(n)
    condensed = shifted - coupling @ sp.diags(1 / block) @ coupling.T
    a = sp.bmat([[shifted, coupling], [coupling.T, sp.diags(block)]])
    return Pencil(a, sp.diags([1.0] * n + [0.0] * extra), spectrum(condensed))


def mass_of_low_rank(random, n):
    a, factor = springs(random, n), random.normal(size=(n, n // 2))
    inverses = np.linalg.eigvalsh(factor.T @ np.linalg.solve(a.toarray(), factor))
    return Pencil(a, sp.csr_matrix(factor @ factor.T), np.sort(1 / inverses))


def singular_potential(random, n):
    depth, a = 10 ** random.uniform(10, 25), springs(random, n)
    return Pencil(a - sp.diags([depth] + [0.0] * (n - 1)), None, np.append(-depth, spectrum(a[1:, 1:])))


def doubled_multipliers(random, n):
    k, ties, one = springs(random, n), sp.eye(3, n, k=2) - sp.eye(3, n, k=n // 2), sp.eye(3)
    free = null_space(ties.toarray())
    a = sp.bmat([[k, ties.T, ties.T], [ties, -one, one], [ties, one, -one]])
    return Pencil(a, sp.diags([1.0] * n + [0.0] * 6), np.linalg.eigvalsh(free.T @ k @ free))


def shared_null_vectors(random, n):
    """Two unknowns stand for one in each of a few places, so their difference has neither energy nor mass."""
    a, m = springs(random, n), consistent_mass(n)
    twice = sp.eye(n, format="csc")[:, random.choice(n, 3, replace=False)] * random.uniform(0.3, 3)
    merge = sp.hstack([sp.eye(n), twice])
    return Pencil(merge.T @ a @ merge, merge.T @ m @ merge, spectrum(a, m))


def zero_modes(random, n):
    """Chains of alternating bonds. Each has two values, on its ends, that are zero to rounding."""
    hopping = sp.block_diag(
        [
            sp.diags([random.uniform(0.01, 0.05), 1], [0, 1], (n // 4,) * 2) * random.uniform(1, 2)
            for _ in range(4)
        ]
    )
    a = sp.bmat([[None, hopping], [hopping.T, None]])
    return Pencil(a, None, spectrum(a))


def gap_near(values, position):
    """The middle of a clear gap, off centre so that no two values are equally near."""
    gaps = np.flatnonzero(np.diff(values) > 1e-4 * abs(values[1:]) + 1e-11)
    j = gaps[np.argmin(abs(gaps - position))]
    return values[j] + 0.37 * (values[j + 1] - values[j])


def least(random, p, k):
    return solve(p.a, k, p.m).eigenvalues, p.values[:k]


def interval(random, p, k):
    low, high = sorted(gap_near(p.values, random.integers(1, 12)) for _ in range(2))
    inside = p.values[(p.values >= low) & (p.values <= high)]
    return solve(p.a, M=p.m, interval=(low, high)).eigenvalues, inside


def target(random, p, k):
    sigma = gap_near(p.values, random.integers(1, 12))
    return eigsh(p.a, k, p.m, sigma=sigma)[0], p.values[np.argsort(abs(p.values - sigma))[:k]]


def misleading_start(random, p, k):
    later = solve(p.a, k + 1, p.m).eigenvectors[:, 1:]
    return solve(p.a, k, p.m, start=later).eigenvalues, p.values[:k]


def sequence(random, p, k):
    m = sp.eye(p.a.shape[0]) if p.m is None else p.m
    solver = Solver(p.a + sp.diags(random.uniform(0, 0.3, m.shape[0]) * m.diagonal()), p.m)
    solver.solve(max(k - 2, 1))
    solver.update(p.a)
    return solver.solve(k).eigenvalues, p.values[:k]


def shifted_preconditioner(random, p, k):
    m = sp.eye(p.a.shape[0]) if p.m is None else p.m
    factor = splu((p.a - gap_near(p.values, k) * m).tocsc())
    t = LinearOperator(p.a.shape, factor.solve, dtype=float)
    return solve(p.a, k, p.m, preconditioner=t).eigenvalues, p.values[:k]


def near_zero(random, p, k):
    sigma = 10 ** random.uniform(-6, -2)
    return eigsh(p.a, 2 * k, sigma=sigma)[0], p.values[np.argsort(abs(p.values - sigma))[: 2 * k]]


def buckling(random, p, k):
    """The square of the chain is a column's bending stiffness, and the chain its geometric stiffness."""
    return solve(p.a @ p.a, k, buckling=-p.a).eigenvalues, spectrum(p.a)[:k]


def ranked(values, which, k):
    if which == "BE":
        order = np.argsort(values)
        return np.concatenate([order[: k // 2], order[len(values) - (k - k // 2) :]])
    return np.argsort({"SA": values, "LA": -values, "SM": abs(values), "LM": -abs(values)}[which])[:k]


def arpack_mode(random, p, k):
    which, mode = (
        random.choice(["SA", "LA", "SM", "LM", "BE"]),
        random.choice(["", "normal", "buckling", "cayley"]),
    )
    if not mode:
        a = aslinearoperator(p.a) if random.random() < 0.5 else p.a
        return eigsh(a, k, p.m, which=which)[0], p.values[ranked(p.values, which, k)]
    sigma = gap_near(p.values, random.integers(len(p.values)))
    numerator = {"normal": 1, "buckling": p.values, "cayley": p.values + sigma}[mode]
    expected = p.values[ranked(numerator / (p.values - sigma), which, k)]
    return eigsh(p.a, k, p.m, sigma=sigma, which=which, mode=mode)[0], expected


QUESTIONS = (least, interval, target, misleading_start, sequence, shifted_preconditioner)
OF_DEFINITE = QUESTIONS + (arpack_mode,) * 6 + (buckling,)
KINDS = {
    plain: OF_DEFINITE,
    copies: OF_DEFINITE,
    fourth_order: QUESTIONS,
    components: QUESTIONS,
    massless_rows: QUESTIONS,
    doubled_multipliers: QUESTIONS,
    mass_of_low_rank: QUESTIONS,
    # Such a pencil has no shifted inverse.
    shared_null_vectors: QUESTIONS[:-1],
    singular_potential: QUESTIONS,
    zero_modes: (near_zero,),
}


def outcome(seed):
    """Right, or else the case and what became of it."""
    random = np.random.default_rng(seed)
    kind, questions = list(KINDS.items())[seed % len(KINDS)]
    pencil = kind(random, int(random.integers(30, 90)))
    question = questions[random.integers(len(questions))]
    case = f"seed {seed}, {kind.__name__}, {question.__name__}"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", EpicWarning)
            found, expected = map(np.sort, question(random, pencil, int(random.integers(1, 8))))
    except NoConvergence as failure:
        return f"declined: {case}: {failure}"
    if found == pytest.approx(expected, rel=1e-6, abs=1e-13):
        return "right"
    return f"wrong: {case}: {found} for {expected}"


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("mode", ["normal", "cayley"])
def test_values_on_one_side_of_a_shift(kind, mode):
    p = kind(np.random.default_rng(1), 60)
    sigma = abs(gap_near(p.values, len(p.values) // 2))
    first = np.searchsorted(p.values, sigma)
    for which, expected in (("LA", p.values[first:][:3]), ("SA", p.values[:first][-3:])):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", EpicWarning)
            found = eigsh(p.a, 3, p.m, sigma=sigma, which=which, mode=mode)[0]
        assert found == pytest.approx(expected, rel=1e-6, abs=1e-13)


@pytest.mark.parametrize("seed", [538, 2877, 100075, 100238, 100589, 100775, 101235, 120848, 160897, 176617])
def test_seeds_that_have_failed(seed):
    assert outcome(seed) == "right"


def test_no_list_is_wrong_and_few_are_declined():
    others = [text for text in map(outcome, SEEDS) if text != "right"]
    assert [text for text in others if text.startswith("wrong")] == []
    assert len(others) <= len(SEEDS) / 1000, "\n".join(others)
