"""A program written against a release keeps working. Never edit a record: add the next."""

import inspect
import json
from pathlib import Path

import pytest

import solver
from tests.released import interface

RELEASED = json.loads(Path(__file__).with_name("format-1.json").read_text("utf-8"))


def accepts_the_same_calls(function, released):
    now = interface.parameters(function)
    positional = [name.rstrip("=") for name in released if not name.startswith("*")]
    optional = {name.strip("*=") for name in now if name.endswith("=")}
    names = {name.strip("*=") for name in released}
    return (
        [name.rstrip("=") for name in now[: len(positional)]] == positional
        and names <= {name.strip("*=") for name in now} <= names | optional
        and {name.strip("*=") for name in released if name.endswith("=")} <= optional
    )


def members_at(path):
    root, *names = path.split(".")
    reached = [interface.roots()[root]]
    for name in [*names, None]:
        kinds = [kind for member in reached for kind in interface.classes_in(member)]
        found = [pair for kind in kinds for pair in interface.members(kind).items()]
        reached = [member for key, member in found if key == name]
    return found


@pytest.mark.parametrize("name", RELEASED["functions"])
def test_a_function_takes_its_released_arguments(name):
    assert name in solver.__all__
    assert accepts_the_same_calls(getattr(solver, name), RELEASED["functions"][name])


def test_every_field_property_and_method_is_still_reached():
    lost = []
    for path, entries in RELEASED["attributes"].items():
        members = members_at(path)
        for entry in entries:
            name, called, listed = entry.removesuffix(")").partition("(")
            released = listed.split(", ") if listed else []
            if not any(
                inspect.isfunction(member) == bool(called)
                and (not called or accepts_the_same_calls(member, released))
                for key, member in members
                if key == name
            ):
                lost.append(f"{path}.{entry}")
    assert lost == []


@pytest.mark.parametrize("verb", RELEASED["flags"])
def test_a_verb_takes_its_released_flags(verb):
    now = interface.flags(verb)
    for flag, choices in RELEASED["flags"][verb].items():
        assert (now[flag] is None) == (choices is None), flag
        assert not now[flag] or (choices and set(choices) <= set(now[flag])), flag


@pytest.mark.parametrize("command", RELEASED["json"])
def test_a_verb_gives_its_released_keys(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    interface.write_inputs(tmp_path)
    keys = interface.json_keys(interface.json_output(command))
    assert sorted(set(RELEASED["json"][command]) - keys) == []


@pytest.mark.parametrize("name", solver.__all__)
def test_a_scripting_name_documents_its_parameters(name):
    value = getattr(solver, name)
    text = inspect.getdoc(value) or ""
    assert len(text.splitlines()) > 2
    if inspect.isfunction(value):
        assert [each for each in inspect.signature(value).parameters if each not in text] == []
