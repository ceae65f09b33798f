"""Describes what a release offers, for `test_interface.py` to hold later releases to.

To record a release, run `python -m tests.released.interface > FILE.json` in its checkout.
"""

import argparse
import contextlib
import functools
import inspect
import io
import json
import os
import shlex
import tempfile
import typing
from pathlib import Path
from unittest import mock

import numpy as np

import solver
from main import main
from solver.cli.catalogue import VERBS
from solver.project.slots.catalogue import SLOTS

BRIEF = "--duration 70"
COMMANDS = [
    "inspect blade.csv",
    "export example:nrel-5mw --out blade.xlsx",
    "modes example:nrel-5mw --rpm 12.1 --measured-mass 17900",
    f"wind example:nrel-5mw --grid 5 {BRIEF} --out wind.bts",
    "steady example:nrel-5mw --wind 11.4 --rpm 12.1 --pitch 0",
    "curves example:nrel-5mw --campbell",
    f"simulate example:nrel-5mw {BRIEF}",
    f"simulate example:nrel-5mw {BRIEF} --controlled",
    "spectral example:nrel-5mw",
    "storm example:nh1500-storm --runs 1",
    "storm example:nh1500-storm --runs 1 --sweep pitch --pitch-step 90",
    f"clearance example:nrel-5mw {BRIEF} --wind 11.4",
    f"reliability example:nrel-5mw {BRIEF} --method subset --samples 100 --threshold 9000",
    f"reliability example:nrel-5mw {BRIEF} --threshold 12000 --cov 0.3",
    "rainflow decay.csv --channel strain --exponent 10",
    "targets example:nrel-5mw --direction edge --cycles 1e6 --factors",
    "targets example:nrel-5mw --simulate --runs 1 --bin-width 10",
    "rig example:nrel-5mw --run-up --sensitivity",
    "plan example:lz40-rig --effort 0.2",
    "plan example:lz40-rig --effort 0.2 --days 0.1",
    "decay decay.csv --channel strain",
    "gauges pull.csv --position 10 --flap gauge moment",
    "track example:nrel-5mw --log test.csv",
    "report example:lz40-rig --out plan.xlsx",
    f"float example:floating-5mw {BRIEF}",
    "float example:floating-5mw --decay",
    "assess example:turbine-comparison",
    f"gearbox example:floating-5mw {BRIEF}",
]


def write_inputs(folder):
    """The files that `COMMANDS` read."""

    def write(name, headings, *columns):
        values = np.column_stack(columns)
        np.savetxt(Path(folder, name), values, "%.6e", ",", header=headings, comments="")

    span, time, steps = np.linspace(0, 40, 9), np.arange(3000) / 50, np.arange(11.0)
    sine, taper = np.sin(2 * np.pi * 0.7 * time), 1 - span / 45
    headings = "position [m],mass [kg/m],flap stiffness [N m2],edge stiffness [N m2]"
    write("blade.csv", headings, span, 300 * taper, 4e9 * taper**3, 8e9 * taper**3)
    write("decay.csv", "time [s],strain [-]", time, np.exp(-0.04 * time) * sine)
    write("test.csv", "time [s],flap moment 0 m [kN m]", time, 5000 * sine)
    headings = "time [s],moment [kN m],gauge [-]"
    write("pull.csv", headings, steps, 100 * steps, 5 + 30 * steps)


def json_output(command):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([*shlex.split(command), "--json"])
    assert status in (0, 3) and out.getvalue(), f"{command}: {err.getvalue()}"
    return json.loads(out.getvalue())


def json_keys(value, place=""):
    """The dotted path of every key. The entries of a list share the list's path."""
    if isinstance(value, list):
        return set().union(*(json_keys(item, place) for item in value))
    if isinstance(value, dict):
        inner = (json_keys(item, f"{place}{key}.") for key, item in value.items())
        return {f"{place}{key}" for key in value}.union(*inner)
    return set()


def flags(verb):
    """Each flag, with None if it takes no value, or else its choices (empty for any value)."""
    found = {}

    def note(parser, *_):
        for action in parser._actions:
            value = None if action.nargs == 0 else sorted(action.choices or ())
            found.update(dict.fromkeys(action.option_strings, value))
        raise SystemExit(0)

    with mock.patch.object(argparse.ArgumentParser, "parse_args", note):
        main([verb])
    return found


def parameters(function):
    """The names in order, with `=` after one that has a default and `*` before a keyword."""
    return [
        "*" * (each.kind is each.KEYWORD_ONLY) + name + "=" * (each.default is not each.empty)
        for name, each in inspect.signature(function).parameters.items()
        if name not in ("self", "cls")
    ]


def members(kind):
    """The public fields, properties and methods that we define: name to annotation or function."""
    found = {}
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("solver."):
            found |= inspect.get_annotations(base)
            for name, value in list(vars(base).items()):
                if isinstance(value, property | functools.cached_property):
                    getter = value.fget if isinstance(value, property) else value.func
                    found[name] = getter.__annotations__.get("return")
                elif inspect.isfunction(getattr(value, "__func__", value)) and name not in found:
                    found[name] = getattr(value, "__func__", value)
    return {name: value for name, value in found.items() if not name.startswith("_")}


def classes_in(member):
    """Our classes that an annotation names, or that a function takes or returns."""
    if inspect.isfunction(member):
        inner = member.__annotations__.values()
    elif inspect.isclass(member) and member.__module__.startswith("solver."):
        return [member]
    else:
        inner = typing.get_args(member)
    return [kind for each in inner for kind in classes_in(each)]


def roots():
    """Where a script starts: the API's names, and the results that a project keeps."""
    kept = {f"results[{key}]": slot.kind for key, slot in SLOTS.items()}
    return {name: getattr(solver, name) for name in solver.__all__} | kept


def attributes():
    """By the first path that reaches each class: its fields, and its methods' parameters."""
    found, seen, waiting = {}, set(), list(roots().items())
    for path, member in waiting:
        for kind in classes_in(member):
            if kind not in seen:
                seen.add(kind)
                for name, inner in members(kind).items():
                    called = (
                        f"({', '.join(parameters(inner))})" if inspect.isfunction(inner) else ""
                    )
                    found.setdefault(path, []).append(name + called)
                    waiting.append((f"{path}.{name}", inner))
    return found


def describe():
    called = {name: getattr(solver, name) for name in solver.__all__}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_inputs(folder)
        keys = {command: sorted(json_keys(json_output(command))) for command in COMMANDS}
    return {
        "functions": {name: parameters(f) for name, f in called.items() if inspect.isfunction(f)},
        "attributes": attributes(),
        "flags": {verb: flags(verb) for verb in VERBS},
        "json": keys,
    }


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    parts = (
        f'"{name}": {{\n' + ",\n".join(json.dumps({k: v})[1:-1] for k, v in part.items()) + "\n}"
        for name, part in describe().items()
    )
    print("{\n" + ",\n".join(parts) + "\n}")
