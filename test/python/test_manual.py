"""The manual's Python runs. The blocks of a page follow on from each other."""

import re
from pathlib import Path

import numpy as np
import pytest

CHECKOUT = Path(__file__).resolve().parents[2]


def variables_after(page):
    variables = {}
    for block in re.findall(r"^```python\n(.*?)^```", (CHECKOUT / page).read_text(), re.M | re.S):
        exec(block, variables)
    return variables


def chain_values(order, count):
    return 2 - 2 * np.cos(np.pi * np.arange(1, count + 1) / (order + 1))


def test_the_readme():
    assert variables_after("README.md")["values"] == pytest.approx(chain_values(1000, 20))


def test_the_python_page():
    found, chain = variables_after("docs/python.md"), chain_values(1000, 20)
    with_mass = chain / (1 - chain / 6)
    assert found["values"] == pytest.approx(with_mass)
    assert found["s"] == pytest.approx(np.sqrt(chain[:3]))
    assert found["result"].eigenvalues == pytest.approx(with_mass[with_mass <= 1e-3])


def test_the_page_on_sequences():
    found = variables_after("docs/sequences.md")
    last = (found["K"] + 5 * found["springs"]).toarray()
    assert found["more"].eigenvalues == pytest.approx(np.linalg.eigvalsh(last)[:10])
