"""A plugin for NetworkX's own tests, which counts the calls that our backend answered."""

import functools
import json
from collections import Counter
from pathlib import Path

from partita._backend import info, interface

served, excused = Counter(), []


def counting(name, function):
    @functools.wraps(function)
    def counted(*args, **kwargs):
        answer = function(*args, **kwargs)
        served[name] += 1
        return answer

    return counted


def pytest_collection_finish(session):
    excused.extend(item.name for item in session.items if item.get_closest_marker("xfail"))
    for name in info.FUNCTIONS:
        setattr(interface, name, counting(name, getattr(interface, name)))


def pytest_sessionfinish():
    Path("served.json").write_text(json.dumps({"served": served, "excused": excused}))
