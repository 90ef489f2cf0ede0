"""Fields and linear programs from arrays, against the command, brute force and HiGHS."""

import itertools
import pickle

import numpy as np
import pytest
import scipy.sparse as sp
from conftest import assert_same, reference
from scipy.optimize import linprog

import partita
from partita._highs import Highs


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


@pytest.mark.parametrize("seed", range(4))
def test_factors_of_any_order(seed):
    rng = np.random.default_rng(seed)
    counts = rng.integers(2, 4, 6)
    unary = [rng.normal(size=count) for count in counts]
    scopes = [rng.permutation(6)[:order] for order in (1, 2, 3, 3, 4)]
    factors = [(scope, rng.normal(size=counts[scope])) for scope in scopes]

    def value(x):
        joint = sum(table[tuple(x[v] for v in scope)] for scope, table in factors)
        return joint + sum(row[label] for row, label in zip(unary, x, strict=True))

    found = partita.map(unary, factors=factors)
    assert tuple(found.labels) == max(itertools.product(*map(range, counts)), key=value)
    assert found.value == pytest.approx(value(found.labels))
    with pytest.raises(ValueError, match="factor 0 must have the shape"):
        partita.map(unary, factors=[((0, 1, 2), np.zeros((5, 5, 5)))])
    with pytest.raises(ValueError, match="factor 0 must list variables from 0 to 5"):
        partita.map(unary, factors=[((0, 1, 6), np.zeros((2, 2, 2)))])


def test_factors_survive_pickling(tmp_path):
    (tmp_path / "three.uai").write_text("MARKOV 3 2 2 2 1 3 0 1 2 8 1 2 3 9 5 6 7 8")
    model = partita.read(tmp_path / "three.uai")
    assert model.higher_factors == 1
    assert partita.map(pickle.loads(pickle.dumps(model))).labels.tolist() == [0, 1, 1]


def test_highs_solves_the_reduced_model_and_is_checked(monkeypatch):
    calls = []

    def spy(*arguments, **options):
        calls.append(linprog(*arguments, **options))
        if len(calls) > 1 and calls[-1].success:
            calls[-1].x += 1
        return calls[-1]

    monkeypatch.setattr("scipy.optimize.linprog", spy)
    expected = partita.lp("blend.mps").objective
    for count in (1, 2):
        found = partita.lp("blend.mps", solver="highs", time_limit=600)
        assert (found.status, len(calls)) == ("optimal", count)
        assert found.objective == pytest.approx(expected)
    assert partita.lp([1, 2], [[1, 1]], [-1], solver="highs").status == "infeasible"
    assert partita.lp([-1, 2], [[-1, 1]], [1], solver="highs").status == "unbounded"
    with pytest.raises(ValueError, match="embedded, highs"):
        partita.lp("blend.mps", solver="other")


def test_the_multipliers_of_highs_have_our_signs():
    # Minimise x + 3y - z with x + y >= 2, x = 1/2 and z <= 4.
    matrix = sp.csc_array([[1.0, 1, 0], [1, 0, 0], [0, 0, 1]])
    rows, columns = np.array([2, np.inf, 0.5, 0.5, -np.inf, 4]), np.array([0, np.inf] * 3)
    entries = (matrix.data, matrix.indices, matrix.indptr)
    values, duals = Highs(None)(np.array([1.0, 3, -1]), entries, rows, columns)
    assert values == pytest.approx([0.5, 1.5, 4])
    assert duals == pytest.approx([3, -2, -1])
