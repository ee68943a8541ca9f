"""Other packages get the same answers from our eigsh."""

import runpy
from pathlib import Path
from unittest import mock

import numpy as np
import scipy.sparse.linalg as sla
from epic_trilinos import eigsh
from numpy.testing import assert_allclose
from sklearn.datasets import make_swiss_roll
from sklearn.manifold import SpectralEmbedding

EXAMPLE = Path(__file__).parents[2] / "example/python_modal_analysis/cantilever.py"


def test_spectral_embedding():
    points, _ = make_swiss_roll(1500, random_state=0)
    embedding = SpectralEmbedding(3, n_neighbors=12, eigen_solver="arpack", random_state=0)
    expected = embedding.fit_transform(points)
    with mock.patch("sklearn.manifold._spectral_embedding.eigsh", wraps=eigsh) as ours:
        assert_allclose(embedding.fit_transform(points), expected, atol=1e-10)
    ours.assert_called_once()


def test_design_loop():
    """The best bar of unit volume has sinh² ω = 1 / tip mass."""
    example = runpy.run_path(str(EXAMPLE.parents[1] / "python_design_loop" / "bar.py"))
    assert_allclose(np.sqrt(example["value"]), np.arcsinh(example["TIP_MASS"] ** -0.5), rtol=1e-5)


def test_modal_analysis():
    example = runpy.run_path(str(EXAMPLE))
    values, vectors = sla.eigsh(example["K"], 6, example["M"], sigma=0)
    assert_allclose(example["values"], values, rtol=1e-7)
    assert_allclose(abs(vectors.T @ example["M"] @ example["vectors"]), np.eye(6), atol=1e-6)
