"""The command that the wheel installs is the reference for the functions."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

# Compiling scanpy's loops takes far longer than running them on a few cells.
os.environ.setdefault("NUMBA_DISABLE_JIT", "1")

FIXTURES = Path(__file__).parents[2] / "fixtures"
COUNTS = {"vertices": "vertex_count", "edges": "edge_count"}


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    """Every test runs in a scratch folder with a copy of the fixtures."""
    shutil.copytree(FIXTURES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def command(*words):
    """The standard output of a command that must succeed."""
    done = subprocess.run(
        [sys.executable, "-m", "partita", *map(str, words)], capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def flags(options):
    """Keyword arguments as the command spells them."""
    for name, value in options.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            yield f"--{flag}" if value else "--undirected" if name == "directed" else f"--no-{flag}"
        elif isinstance(value, range):
            yield f"--{flag}={value[0]}..{value[-1]}"
        elif isinstance(value, tuple):
            yield f"--{flag}={value[0]},{value[1]}"
        else:
            yield from (
                f"--{flag}={one}" for one in (value if isinstance(value, list) else [value])
            )


def read_table(path):
    return pd.read_csv(path, float_precision="round_trip", keep_default_na=False)


def reference(task, *inputs, **options):
    """The command's JSON and its table."""
    facts = json.loads(command(task, *inputs, *flags(options), "--json", "-o", "reference.csv"))
    return facts, read_table("reference.csv")


def assert_same_facts(result, facts, but=()):
    for key in facts.keys() - {"seconds", "notes", *but}:
        assert getattr(result, COUNTS.get(key, key)) == facts[key], key


def assert_same_table(frame, table):
    """The rows may come in another order."""
    assert list(frame.columns) == list(table.columns)
    assert len(frame) == len(table)
    rows = pd.Index(frame.iloc[:, 0].map(str)).get_indexer(table.iloc[:, 0].map(str))
    assert (rows >= 0).all()
    for heading in table.columns[1:]:
        np.testing.assert_array_equal(frame[heading].to_numpy()[rows], table[heading], heading)


def assert_same(result, expected):
    facts, table = expected
    assert_same_facts(result, facts)
    assert_same_table(result.to_frame(), table)
