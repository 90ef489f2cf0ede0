"""Every flag is a keyword with the same effect, and every JSON key an attribute."""

import inspect
import json
import re
from pathlib import Path

import pytest
from conftest import COUNTS, assert_same, assert_same_facts, command, flags, reference

import partita

FUNCTIONS = {"info": partita.read, "convert": partita.Input.write}
COMMANDS = sorted(
    set(re.findall(r"^  ([a-z]+) ", command("--help").split("Options:")[0], re.MULTILINE))
    - {"completions", "help", "partita"}
)
OF_MACHINES_AND_TERMINALS = {
    "hosts",
    "shard_output",
    "process",
    "shard",
    "connect_timeout",
    "json",
    "quiet",
    "help",
}
# Arguments without a flag: the command has them by position, or in its input file.
OF_PYTHON = {"progress", "weights", "prove_bounds", "labels"}


def function(name):
    return FUNCTIONS.get(name) or getattr(partita, name)


@pytest.mark.parametrize("name", COMMANDS)
def test_flags_and_keywords_are_the_same(name):
    listed = re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command(name, "--help"), re.MULTILINE)
    of_command = {re.sub("^no-|^un(?=directed)", "", flag).replace("-", "_") for flag in listed}
    parameters = inspect.signature(function(name)).parameters
    keywords = {key for key, p in parameters.items() if p.kind is p.KEYWORD_ONLY}
    reading = set(partita.Reading.__annotations__) if "reading" in parameters else set()
    # Writing draws nothing at random, and takes one thread.
    idle = {"seed", "threads"} if name == "convert" else set()
    assert len(of_command) > 5
    assert of_command - OF_MACHINES_AND_TERMINALS - idle <= parameters.keys() | reading
    # Only Python has scipy.
    assert keywords - OF_PYTHON - ({"solver"} if name == "lp" else set()) <= of_command
    for keyword in keywords:
        assert f"{keyword}:" in function(name).__doc__


PARTS = {"part_size": 20, "radius": 2, "epsilon": 0.3, "repair": 1}
CALLS = [
    ("embed", "lesmis.csv", {"k": range(2, 6), "replicates": 3, "iterations": 4, "seed": 5}),
    ("embed", "lesmis.csv", {"k": 3, "method": "paper", "normalize": False, "laplacian": True}),
    ("embed", "karate.edges", {"k": 2, "warm_start": "karate.labels", "diagonal": 2.0}),
    ("embed", "lesmis.csv", {"model": "general", "replicates": 2}),
    ("embed", "lesmis.csv", {"labels": "some.csv", "directed": True, "separate_directions": True}),
    ("cluster", "lesmis.csv", {"solver": "louvain", "resolution": 2.5, "restarts": 3, "seed": 1}),
    ("cluster", "lesmis.csv", {"solver": "gn", **PARTS}),
    ("cluster", "lesmis.csv", {"generations": 3, "time_limit": 600}),
    ("cluster", "lesmis.csv", {"search": 2, "radius": "average", "threads": 1}),
    ("cluster", "karate.edges", {"warm_start": "karate.labels", "label_columns": (1, 2)}),
    ("cluster", "lesmis.csv", {"resolution": "auto", "unweighted": True, "levels": True}),
    ("cluster", "lesmis.csv", {"objective": "directed", "directed": True, "split_above": 8}),
    ("cluster", "lesmis.csv", {"objective": "cpm", "communities": 20, "negative": "signed"}),
    ("cluster", "lesmis.csv", {"min_size": 4, "max_size": 25, "fixed": "some.csv"}),
    ("cluster", "lesmis.csv", {"warm_start": "some.csv", "keep_ids": True}),
    ("hypercluster", "davis.hyperedges", {"objective": 1.5, "resolution": 0.5, "restarts": 2}),
    ("hypercluster", "davis.hyperedges", {"solver": "stochastic-cnm", "steps": 3}),
    ("hypercluster", "davis.hyperedges", {"degree_independent": True, "time_limit": 600}),
    ("color", "lesmis.csv", {"q": 4, "split": "mean", "size_weighting": True}),
    ("color", "karate.edges", {"colors": 6, "special": [3, 7], "warm_start": "karate.labels"}),
    ("centrality", "lesmis.csv", {"pivots": 8, "standard_error": True, "seed": 2}),
    ("centrality", "lesmis.csv", {"colors": 8}),
    ("centrality", "lesmis.csv", {"exact": True, "unweighted": True}),
    ("centrality", "lesmis.csv", {"endpoints": True, "normalize": True, "tolerance": 1e-9}),
    ("centrality", "lesmis.csv", {"sources": ["Valjean", "Javert"]}),
    ("centrality", "lesmis.csv", {"time_limit": 600}),
    ("color", "lesmis.csv", {"time_limit": 600}),
    ("embed", "lesmis.csv", {"communities": 3, "restarts": 2, "time_limit": 600}),
    ("cluster", "lesmis.csv", {"iterations": 5}),
    ("hypercluster", "davis.hyperedges", {"solver": "cnm", "iterations": 2}),
    ("maxflow", "pipes.max", {"gap": 0.5, "time_limit": 600}),
    ("maxflow", "lesmis.csv", {"source": "Valjean", "sink": "Javert", "colors": 8, "q": 3}),
    ("map", "triangle.uai", {"evidence": "triangle.evid", "solver": "trws", "iterations": 2}),
    ("map", "triangle.uai", {**PARTS, "time_limit": 600, "encoding": "utf-8"}),
    ("lp", "blend.mps", {}),
    ("lp", "blend.mps", {"maximize": True}),
    ("lp", "blend.mps", {"minimize": True, "time_limit": 600}),
    ("lp", "blend.mps", {"colors": 6, "q": 1, "bounds": True}),
]


@pytest.mark.parametrize(("task", "path", "options"), CALLS)
def test_options_have_the_commands_effect(task, path, options):
    Path("some.csv").write_text("vertex,class\nValjean,good\nJavert,law\nMyriel,good\n")
    facts, table = reference(task, path, **options)
    result = function(task)(path, **options)
    assert_same(result, (facts, table))
    assert len(result.notes) == len(facts["notes"])
    assert result.seconds.keys() == facts["seconds"].keys()
    declared = set().union(*(getattr(kind, "__annotations__", ()) for kind in type(result).__mro__))
    assert {COUNTS.get(key, key) for key in facts} <= declared


@pytest.mark.parametrize(
    ("task", "path", "option", "name", "options"),
    [
        ("embed", "lesmis.csv", "plot", "x.svg", {"k": 3}),
        ("cluster", "lesmis.csv", "output", "x.graphml", {}),
        ("cluster", "lesmis.csv", "plot", "x.svg", {}),
        ("hypercluster", "davis.hyperedges", "plot", "x.svg", {}),
        ("centrality", "lesmis.csv", "plot", "x.svg", {}),
        ("color", "lesmis.csv", "quotient", "x.csv", {"q": 8}),
        ("maxflow", "pipes.max", "flows", "x.tsv", {}),
        ("map", "triangle.uai", "solution", "x.txt", {}),
        ("lp", "blend.mps", "write_reduced", "x.mps", {}),
        ("generate", "sbm", "labels_out", "x.tsv", {"vertices": 60, "blocks": 3, "p_in": 0.4}),
        ("generate", "planted", "output", "x.tsv", {"edges": 2000, "mixing": 0.1, "header": False}),
        ("generate", "sim1", "output", "x.gml", {"vertices": 90, "as_printed": True}),
        ("generate", "grid", "output", "x.uai", {"rows": 3, "diagonals": True, "energy": 2}),
        ("generate", "watts-strogatz", "output", "x.tsv", {"radius": 2, "long_edges": 2}),
        ("generate", "hyper-planted", "output", "x.hyperedges", {"sizes": range(3, 5)}),
        ("generate", "regular", "output", "x.tsv", {"degree": 6, "seed": 3}),
        ("generate", "qap", "output", "x.mps", {"columns": 2}),
    ],
)
def test_files_are_the_commands(task, path, option, name, options):
    command(task, path, *flags({**options, option: name}))
    result = function(task)(path, **options, **{option: Path(f"python-{name}")})
    assert Path(f"python-{name}").read_text() == Path(name).read_text()
    if option == "plot":
        assert result._repr_svg_() == Path(name).read_text()


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("a|b|1,5\nb|c|\n", {"separator": "|", "decimal": "comma", "missing_weight": 4}),
        (
            "t,x,y,w\n1,a,b,2\n2,b,a,3\n",
            {"columns": ("x", "y"), "weight_column": 4, "repeats": "max"},
        ),
        ("from to\n#a b\n", {"header": False, "comments": False, "format": "edges"}),
        ("7.0 8\n7 9\n", {"text_ids": True, "directed": True}),
        ("é ü\n", {"encoding": "windows-1252"}),
    ],
)
def test_reading_options_have_the_commands_effect(text, options):
    Path("in.txt").write_text(text, encoding="utf-8")
    facts = json.loads(command("info", "in.txt", *flags(options), "--json"))
    found = partita.read("in.txt", **options)
    assert_same_facts(found, facts)
    command("convert", "in.txt", "theirs.gml", *flags(options))
    found.write("ours.gml")
    assert Path("ours.gml").read_bytes() == Path("theirs.gml").read_bytes()


@pytest.mark.parametrize("path", ["davis.hyperedges", "pipes.max", "triangle.uai", "blend.mps"])
def test_read_is_info(path):
    facts = json.loads(command("info", path, "--json"))
    assert_same_facts(partita.read(path), facts)
    declared = {*partita.Input.__annotations__, *partita.Result.__annotations__}
    assert {COUNTS.get(key, key) for key in facts} <= declared


def test_write_is_convert():
    options = {"to": "graphml", "labels": "karate.labels"}
    command("convert", "karate.edges", "a.txt", *flags(options), "--numbered", "a.csv")
    partita.read("karate.edges").write("b.txt", **options, numbered="b.csv")
    assert Path("a.txt").read_text() == Path("b.txt").read_text()
    assert Path("a.csv").read_text() == Path("b.csv").read_text()


def test_messages_spell_options_as_python_does():
    assert "exact=True" in partita.centrality(partita.generate("regular")).notes[0]
    with pytest.raises(ValueError, match='`iterations` needs solver="trws"'):
        partita.map("triangle.uai", iterations=3)
