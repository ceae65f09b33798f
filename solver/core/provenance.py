"""Where the values of a project came from."""

import hashlib
from pathlib import Path
from typing import Literal, Self

from pydantic import Field

from solver.core.errors import InputError
from solver.core.model import Model

OriginKind = Literal["file", "typed", "measured", "default", "guessed", "unrecorded"]


class Origin(Model):
    """Where one value came from.

    `file` and `place` (a cell, or a line and a column) locate a value that was read; a `typed`
    value with a `file` was read and then partly edited. A `default` or `guessed` value is an
    assumption: `note` says in a sentence what was assumed, and `sets_load` that the test load
    depends on it. `unrecorded` is a value from a project of format 1. The project fills in
    `checksum`, which is that of the file.
    """

    kind: OriginKind
    file: str = ""
    place: str = ""
    note: str = ""
    sets_load: bool = False
    confirmed: bool = False
    checksum: str = ""

    @property
    def is_assumed(self) -> bool:
        return self.kind in ("default", "guessed")


Origins = dict[str, Origin]
"""By the value's dotted path in the project, such as `targets.flap.cycles`.

What is no field of its own follows the path after a colon, as in `targets.flap:direction`.
"""


class SourceFile(Model):
    """A file that values were read from, with its full `path` and its SHA-256 `checksum`.

    A file that no origin names, such as a polar of a deck, is a source for as long as one of the
    files that it was `read_with` is. Those are given by their checksums.
    """

    name: str
    path: str
    checksum: str
    read_with: tuple[str, ...] = ()

    @classmethod
    def of(cls, file: str | Path) -> Self:
        """The file as it is now."""
        path = Path(file).absolute()
        try:
            with path.open("rb") as stream:
                checksum = hashlib.file_digest(stream, "sha256").hexdigest()
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror or error}", file=file) from error
        return cls(name=path.name, path=str(path), checksum=checksum)


class Provenance(Model):
    """`confirmed` holds, by name, the sentence of each derived assumption that was confirmed."""

    origins: Origins = Field(default_factory=dict)
    sources: tuple[SourceFile, ...] = ()
    confirmed: dict[str, str] = Field(default_factory=dict)


def is_within(name: str, part: str) -> bool:
    """Whether a name is that of `part`, or of something in it."""
    return name == part or name.startswith((f"{part}.", f"{part}:"))
