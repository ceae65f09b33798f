from argparse import ArgumentParser
from pathlib import Path

import pytest

from solver.cli.flags.files import expand_inputs
from solver.core.errors import InputError

NAMES = ("log10.csv", "log2.csv", "log1.csv", "~$log1.csv", "log[1].csv", "run [2]/a.csv")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("run [2]").mkdir()
    for name in NAMES:
        Path(name).touch()


def expanded(*words):
    parser = ArgumentParser()
    parser.add_argument("--loads", nargs="+", metavar="F")
    parser.add_argument("--map", metavar="F")
    parser.add_argument("--channel", metavar="NAME")
    parser.add_argument("--out", metavar="F.csv")
    args = parser.parse_args(words)
    expand_inputs(parser, args)
    return args


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("*log*.csv", ["log1.csv", "log2.csv", "log10.csv", "log[1].csv"]),
        ("log[1].csv", ["log[1].csv"]),
        ("log[12].csv", ["log1.csv", "log2.csv"]),
        ("run [2]/*.csv", ["run [2]/a.csv"]),
        ("absent.csv", ["absent.csv"]),
    ],
)
def test_wildcards_are_expanded_in_natural_order(pattern, names):
    assert list(map(Path, expanded("--loads", pattern).loads)) == list(map(Path, names))


def test_only_input_files_are_expanded():
    args = expanded("--map", "log1?.csv", "--channel", "log*", "--out", "log[2].csv")
    assert (args.map, args.channel, args.out) == ("log10.csv", "log*", "log[2].csv")


def test_no_match_or_too_many_is_an_error():
    with pytest.raises(InputError, match=r"\*.outb: no file matches"):
        expanded("--loads", "log1.csv", "*.outb")
    with pytest.raises(InputError, match="matches 2 files, but --map takes one"):
        expanded("--map", "log?.csv")
