"""The flags that name files, and their wildcards, which the shells of Windows do not expand.

A flag names a file if its metavar is `F`, `FILE` or `SOURCE`, with or without a suffix.
"""

import glob
import os
from argparse import Action, ArgumentParser, Namespace
from collections.abc import Iterator
from itertools import groupby

from solver.core.errors import InputError

_EXCEL_OWNER_FILE = "~$"


def output_paths(parser: ArgumentParser, args: Namespace) -> dict[str, str]:
    """The files to write, by flag."""
    return {
        flag: getattr(args, action.dest) for flag, action in _given(parser, args) if _writes(flag)
    }


def expand_inputs(parser: ArgumentParser, args: Namespace) -> dict[str, list[str]]:
    """Replace the wildcards in `args`, and return the files to read, by flag."""
    inputs = {}
    for flag, action in _given(parser, args):
        if _writes(flag):
            continue
        value = getattr(args, action.dest)
        if isinstance(value, str):
            inputs[flag] = names = _matches(value, flag)
            if len(names) > 1:
                raise InputError(f"matches {len(names)} files, but {flag} takes one", file=value)
            setattr(args, action.dest, names[0])
        else:
            inputs[flag] = [name for pattern in value for name in _matches(pattern, flag)]
            setattr(args, action.dest, inputs[flag])
    return inputs


def _given(parser: ArgumentParser, args: Namespace) -> Iterator[tuple[str, Action]]:
    for action in parser._actions:
        is_file = str(action.metavar).partition(".")[0] in ("F", "FILE", "SOURCE")
        if is_file and getattr(args, action.dest):
            yield next(iter(action.option_strings), "SOURCE"), action


def _writes(flag: str) -> bool:
    return flag in ("--save", "--out") or flag.startswith("--out-")


def _matches(pattern: str, flag: str) -> list[str]:
    if os.path.lexists(pattern) or not set("*?[") & set(pattern):
        return [pattern]
    # Brackets are more often part of a name, as in `run [2]`, than a set of letters.
    for spelling in (pattern.replace("[", "[[]"), pattern):
        names = [
            name
            for name in glob.glob(spelling, recursive=True)
            if os.path.isfile(name) and not os.path.basename(name).startswith(_EXCEL_OWNER_FILE)
        ]
        if names:
            return sorted(names, key=_natural_order)
    raise InputError(f"no file matches this pattern of {flag}", file=pattern)


def _natural_order(name: str) -> tuple[list[str], str]:
    """`log2` comes before `log10`, on every system."""
    runs = ("".join(run) for _, run in groupby(name.casefold(), str.isdecimal))
    return [run.zfill(30) if run.isdecimal() else run for run in runs], name
