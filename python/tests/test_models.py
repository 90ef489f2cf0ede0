"""Fields and linear programs from arrays, against the command, brute force and HiGHS."""

import itertools
import pickle

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import assert_same, reference
from scipy.optimize import linprog

import partita


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_fields(seed, shared):
    rng = np.random.default_rng(seed)
    counts = [3] * 6 if shared else rng.integers(2, 5, 6).tolist()
    unary = [rng.normal(size=count) for count in counts]
    edges = [pair[:: rng.choice([1, -1])] for pair in itertools.combinations(range(6), 2)][::2]
    tables = [rng.normal(size=(counts[u], counts[v])) for u, v in edges]
    tables = [tables[0]] * len(edges) if shared else tables
    tables[0][0, 1] = -np.inf

    def value(x):
        pairs = sum(table[x[u], x[v]] for (u, v), table in zip(edges, tables, strict=True))
        return pairs + sum(row[label] for row, label in zip(unary, x, strict=True))

    arrays = (np.array(unary), np.array(edges), tables[0]) if shared else (unary, edges, tables)
    for evidence in ({}, {2: 1}):
        allowed = [[evidence[v]] if v in evidence else range(n) for v, n in enumerate(counts)]
        found = partita.map(*arrays, solver="exact", evidence=evidence)
        assert tuple(found.labels) == max(itertools.product(*allowed), key=value)
        assert found.value == pytest.approx(value(found.labels))
    again = partita.map(*arrays, solver="icm", warm_start=found)
    assert again.value >= found.value


def test_a_field_in_memory_is_the_commands():
    drawn = partita.generate("grid", rows=5, columns=5, energy=2, output="grid.uai")
    facts, table = reference("map", "grid.uai")
    assert_same(partita.map(partita.read("grid.uai")), (facts, table))
    for model in (drawn, pickle.loads(pickle.dumps(drawn))):
        found = partita.map(model)
        assert found.labels.tolist() == table.label.tolist()
        assert found.value == pytest.approx(facts["value"])


@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, sp.csr_array, sp.coo_matrix])
@pytest.mark.parametrize("seed", range(12))
def test_programs(seed, form):
    rng = np.random.default_rng(seed)
    problem = {
        "c": rng.integers(-3, 6, 5),
        "A_ub": form(rng.integers(-2, 5, (4, 5))),
        "b_ub": rng.integers(0, 9, 4),
        "bounds": [None, (-1, 4), [(0, None), (None, 3), (1, 1), (-2, 2), (None, None)]][seed % 3],
    }
    if seed % 2:
        problem |= {"A_eq": form(rng.integers(-2, 3, (2, 5))), "b_eq": rng.integers(0, 3, 2)}
    theirs, ours = linprog(**problem, options={"presolve": False}), partita.lp(**problem)
    assert ours.status == {0: "optimal", 2: "infeasible", 3: "unbounded"}[theirs.status]
    assert ours.vertices.tolist() == list(range(5 if theirs.success else 0))
    if theirs.success:
        assert ours.objective == pytest.approx(theirs.fun, abs=1e-7)
        assert ours.values @ problem["c"] == pytest.approx(theirs.fun, abs=1e-7)


def test_a_program_in_memory_is_the_commands():
    model = pickle.loads(pickle.dumps(partita.read("blend.mps")))
    assert_same(partita.lp(model), reference("lp", "blend.mps"))


def test_lifting_the_solution_of_the_reduced_program():
    problem = ([-1, -1, -1, -1], [[1, 1, 0, 0], [0, 0, 1, 1]], [2, 2])
    assert partita.lp(*problem, write_reduced="small.mps").reduced_columns == 1
    lifted = partita.lp(*problem, lift=partita.lp("small.mps").values)
    assert (lifted.objective, lifted.violation) == pytest.approx((-4, 0), abs=1e-7)
