"""What the readers of target tables, cycle lists and matrices share."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from solver.blade.modes import Direction
from solver.core.arrays import Floats
from solver.core.provenance import Origin, Origins
from solver.fatigue.cycles import Cycles
from solver.formats.lab.loads.notes import Note
from solver.formats.options import ImportOptions
from solver.formats.tables.account import Region


@dataclass
class Reading:
    """What is known before the files are read, and what the user is told afterwards.

    `direction` is the one that the user named, and `fallback` the one that is assumed if nothing
    names any. `used` collects the options that had an effect.
    """

    options: ImportOptions
    direction: Direction | None = None
    fallback: Direction = "flap"
    length: float | None = None
    hub_radius: float | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)
    regions: list[Region] = field(default_factory=list)
    """The cells of the present file that have been accounted for."""

    def option(self, name: str) -> Any:
        self.used.add(name)
        return getattr(self.options, name)


@dataclass(frozen=True)
class Context:
    """The text that bears on one column or matrix, from the nearest to the farthest.

    `own` is its heading and the columns that hold one value. `titles` stand with its table, and
    `general` above all tables or on a sheet of notes. `names` are the sheet's and the file's.
    `is_shared` says that the titles also serve another column of moments.
    """

    file: str
    own: tuple[Note, ...] = ()
    titles: tuple[Note, ...] = ()
    general: tuple[Note, ...] = ()
    names: tuple[Note, ...] = ()
    is_shared: bool = False

    @property
    def content(self) -> tuple[Note, ...]:
        return (*self.own, *self.titles, *self.general)

    @property
    def name(self) -> str:
        return Path(self.file).name


@dataclass
class Loads:
    """One direction of one table or matrix: `columns` of a target table, or `cycles` by station.

    `origins` are named by what follows the table's path, such as `.amplitude` or `:direction`.
    """

    direction: Direction
    context: Context
    position: Floats
    origins: Origins
    columns: dict[str, Floats] = field(default_factory=dict)
    cycles: list[Cycles] = field(default_factory=list)


def read_from(note: Note) -> Origin:
    return Origin(kind="file", file=note.file, place=note.place)


def guessed_from(note: Note, sentence: str, sets_load: bool = True) -> Origin:
    return read_from(note).replace(kind="guessed", note=sentence, sets_load=sets_load)


def by_default(sentence: str, sets_load: bool = True) -> Origin:
    return Origin(kind="default", note=sentence, sets_load=sets_load)
