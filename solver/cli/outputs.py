"""A verb's output files: checked before it computes, and never written over one of its inputs."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from io import BytesIO
from itertools import combinations
from pathlib import Path

from solver.core.errors import InputError, SpanwiseError
from solver.core.files import atomic_write, check_writable, open_input, postponed_writes, same_file
from solver.core.files_read import inputs_checked, note_input, unrecorded
from solver.core.suffixes import SHEET_SUFFIXES, check_suffix, output_suffix
from solver.project.destination import check_project_destination, holds_project

_OUT_SUFFIXES = {"wind": (".bts",), "report": (".pdf", *SHEET_SUFFIXES)}
_TAKE_ANY_NAME = ("export", "reliability")


class OverwritesInput(SpanwiseError):
    """Not an `InputError`, which a reader may catch in order to try another format."""


class OutputFiles:
    """`paths` are the files to write and `inputs` those to read, both by flag."""

    def __init__(self, verb: str, paths: Mapping[str, str], inputs: Mapping[str, Sequence[str]]):
        self._verb, self._paths, self._inputs = verb, paths, inputs
        self._contents: dict[str, BytesIO] = {}

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Refuses a bad output at once, and an output that the block reads as soon as it does.

        What the block writes is held until `write`.
        """
        with inputs_checked(self._check_input), postponed_writes() as self._contents:
            for names in self._inputs.values():
                for name in names:
                    note_input(name)
                    _check_readable(name)
            self._check_paths()
            yield

    def write(self) -> list[InputError]:
        """Write what the verb produced, and return the failures."""
        failures = []
        for path, content in self._contents.items():
            try:
                with atomic_write(path) as stream:
                    stream.write(content.getbuffer())
            except InputError as error:
                failures.append(error)
        return failures

    def _check_input(self, source: Path) -> None:
        for flag, path in self._paths.items():
            if same_file(path, source) and source.exists() and not self._updates(flag, path):
                raise OverwritesInput(
                    f"{flag}: would overwrite the source file {source}; choose another file"
                )

    def _updates(self, flag: str, path: str) -> bool:
        """`--save` may update the project that is SOURCE."""
        is_source = any(same_file(path, name) for name in self._inputs.get("SOURCE", ()))
        return flag == "--save" and is_source and holds_project(path)

    def _check_paths(self) -> None:
        for (flag, path), (other_flag, other) in combinations(self._paths.items(), 2):
            if same_file(path, other):
                cause = f"{flag} and {other_flag} would overwrite each other; choose two files"
                raise InputError(cause, file=path)
        for flag, path in self._paths.items():
            if flag == "--save":
                check_project_destination(path)
                continue
            if flag == "--out" and self._verb in _TAKE_ANY_NAME:
                output_suffix(path)
            elif flag == "--out":
                check_suffix(path, _OUT_SUFFIXES.get(self._verb, SHEET_SUFFIXES))
            check_writable(path)


def _check_readable(path: str) -> None:
    """A locked file is found before the others are read. Its reader reports a missing one."""
    if os.path.isfile(path):
        with unrecorded(), open_input(path):
            pass
