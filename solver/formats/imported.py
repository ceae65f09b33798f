"""The result of an import: the changes to a project, and a summary of them for the user."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.aero.geometry import BladeAero
from solver.blade.calibration import Calibration
from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.core.errors import InputError, errors_in_file
from solver.core.provenance import Origin, Origins, SourceFile
from solver.core.units import format_quantity
from solver.project.project import Project
from solver.project.values import changed_parts, value_or_none
from solver.response.settings import Operation
from solver.response.turbine import Turbine

if TYPE_CHECKING:  # Projects open without the table engine.
    from solver.formats.tables.account import FileAccount, Region, SheetView
    from solver.formats.tables.parsed import ParsedTable

SAME_LENGTH = 0.01
"""Two files whose lengths differ by a smaller share describe the same blade."""

# A sentence of `assumed` with one of these words is about that part of the project, if the import
# sets it. Any other is about the main thing that was imported.
_SUBJECTS = {
    "aero": ("polar", "chords"),
    "operation": ("Rotor speed", "controller"),
    "turbine": ("rpm", "Tilt", "hub radius"),
    "wind": ("Wind is",),
    "offshore": ("Floating",),
}


def same_length(one: float, other: float) -> bool:
    return abs(one - other) <= SAME_LENGTH * max(one, other)


@dataclass(frozen=True)
class Choice:
    """An option that would read another part of the file, and the value that was used."""

    option: str
    values: Mapping[str, str]
    chosen: str


@dataclass
class Imported:
    """`changes` maps dotted paths of the project to their new values."""

    kind: str
    file: str
    blade: Blade | None = None
    aero: BladeAero | None = None
    changes: dict[str, Any] = field(default_factory=dict)
    read: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    grave: set[str] = field(default_factory=set)
    """The warnings that keep the test plan a draft until they are confirmed."""
    answers: list[str] = field(default_factory=list)
    """What the user settled about the file. The project keeps each as a confirmed assumption."""
    unused: list[str] = field(default_factory=list)
    views: list["SheetView"] = field(default_factory=list)
    """For a file of tables, each sheet as it is written, with what each cell was read as."""
    regions: list["Region"] = field(default_factory=list)
    """The cells that a reader has explained so far, for `account_for`."""
    choices: list[Choice] = field(default_factory=list)
    origins: Origins = field(default_factory=dict)
    has_damping: bool = False
    page: str = "Blade"
    """The tab of the window that shows what was imported."""
    sources: list[SourceFile] | None = None
    """The files that were used, as they were when they were read. `note_files` sets them."""
    _tables: dict[str, Path] = field(default_factory=dict)

    @property
    def length(self) -> float | None:
        """The length of the blade that the file describes, if it describes one."""
        shape = self.blade or self.aero
        return None if shape is None else float(shape.position[-1])

    @property
    def account(self) -> dict[str, list[str]]:
        parts = {"read": self.read, "assumed": self.assumed, "missing": self.missing}
        return parts | {"unused": self.unused}

    def add_table(self, table: "ParsedTable") -> None:
        self.assumed += table.notes
        self.warnings += table.warnings
        self.regions += table.regions

    def add_account(self, account: "FileAccount") -> None:
        self.views += account.views
        self.unused += account.unused
        self.warnings += account.warnings
        doubts = (
            each for each in account.leftovers if "validity" in each.concerns & account.matter
        )
        self.grave |= {
            e.warning(account.matter) for e in doubts if e.part not in ("sheet", "table")
        }

    def warn_gravely(self, text: str) -> None:
        self.warnings.append(text)
        self.grave.add(text)

    def set_blade(self, file: str | Path, **columns: Any) -> None:
        path = Path(file)
        with errors_in_file(file):
            self.blade = Blade(name=path.stem, source=f"{self.kind}, {path.name}", **columns)
        self._tables["blade"] = path
        self.has_damping = "flap_damping" in columns
        self.read.append(f"Structure from {path.name}: {_sections(self.blade)}.")

    def set_aero(self, file: str | Path, **columns: Any) -> None:
        with errors_in_file(file):
            self.aero = aero = BladeAero(**columns)
        self._tables["aero"] = Path(file)
        self.read.append(f"Chord and twist from {Path(file).name}: {_nodes(aero)}.")

    def add_to_blade(self, column: str, position: Floats, values: Floats) -> None:
        """Give the blade a column that another table holds, unless it has its own."""
        if self.blade is not None and getattr(self.blade, column) is None:
            values = np.interp(self.blade.position, position, values)
            self.blade = self.blade.replace(**{column: values})

    def twist_at(self, position: Floats) -> Floats:
        """The twist of the aerodynamic table, or zero where none has been read."""
        if self.aero is None:
            return np.zeros_like(position)
        return np.asarray(np.interp(position, self.aero.position, self.aero.twist))

    def set_turbine(self, **values: Any) -> None:
        self.changes |= {f"turbine.{k}": v for k, v in values.items() if v is not None}

    def warn_missing(self, text: str) -> None:
        """Something is absent whose lack changes results, so every verb should say so."""
        self.missing.append(text)
        self.warnings.append(text)

    @contextmanager
    def optional(self, part: str) -> Iterator[None]:
        """A block that is skipped, with a note, when a file that it needs is not there."""
        try:
            yield
        except MissingFile as error:
            where = f"{Path(str(error.file)).name}, {error.place}"
            self.missing.append(f"{part}: {error.cause} ({where}).")

    def apply(self, project: Project) -> Project:
        """The project with the file's content. A blade of another length clears the old rotor."""
        changes: dict[str, Any] = {}
        if (length := self.length) is not None:
            old = project.blade or project.aero
            if old is not None and not same_length(float(old.position[-1]), length):
                changes = {"blade": None, "aero": None, "coverage.outlines": None}
                changes |= {"turbine": Turbine(), "operation": Operation()}
            if self.blade is not None or changes:
                changes |= {"blade": self.blade, "calibration": Calibration()}
            if self.aero is not None:
                changes["aero"] = self.aero
        with errors_in_file(self.file):
            after = project.updated(changes | self.changes)
        if self.sources is None:
            self.note_files(())
        origins = self._read_values(project, after) | self._remarks() | self._doubts()
        origins |= {name: self._with_file_named(each) for name, each in self.origins.items()}
        return after.with_origins(origins, self.sources or ())

    def note_files(self, opened: Iterable[Path]) -> None:
        """Take the checksums of the files that `files_read` saw, and of those that are named."""
        files = (path.absolute() for path in (Path(self.file), *self._tables.values(), *opened))
        self.sources = [
            SourceFile.of(path) for path in dict.fromkeys(files) if os.path.isfile(path)
        ]

    def _read_values(self, before: Project, after: Project) -> Origins:
        """Each imported value is from its file, unless the reader says more in `origins`."""
        names = [name for name in ("blade", "aero") if getattr(self, name) is not None]
        if self.blade is not None and self.has_damping:
            names += ["blade.flap_damping", "blade.edge_damping"]
        for path, value in self.changes.items():
            if value is not None:
                names += changed_parts(value_or_none(before, path), after.value_at(path), path)
        files = (self._tables.get(name.partition(".")[0], self.file) for name in names)
        origins = {n: Origin(kind="file", file=str(f)) for n, f in zip(names, files, strict=True)}
        if self.blade is not None and not self.has_damping:
            origins |= {f"blade.{d}_damping": Origin(kind="default") for d in ("flap", "edge")}
        return origins

    def _remarks(self) -> Origins:
        """The sentences of `assumed` as assumptions, apart from those that have an origin."""
        paths = [name for name in ("blade", "aero") if getattr(self, name) is not None]
        paths += self.changes
        parts = {path.partition(".")[0] for path in paths}
        said = [each.note for each in self.origins.values()]
        origins: Origins = {}
        for note in dict.fromkeys(self.assumed if paths else ()):
            # The project itself reports a default damping, for as long as it is in use.
            if note not in said and not note.startswith("Damping is not read"):
                about = (
                    p for p in _SUBJECTS if p in parts and any(w in note for w in _SUBJECTS[p])
                )
                name = f"{next(about, paths[0])}:note-{len(origins) + 1}"
                named = f"{self._name}: {note}" if self.views else note
                origins[name] = Origin(kind="default", note=named)
        return origins

    @property
    def _name(self) -> str:
        return "Pasted text" if self.file == "pasted text" else Path(self.file).name

    def _with_file_named(self, origin: Origin) -> Origin:
        if len(self.sources or ()) != 1 or not origin.note.startswith("The file gives"):
            return origin
        return origin.replace(note=origin.note.replace("The file", self._name, 1))

    def note_columns(self, columns: Mapping[str, str], units: Mapping[str, str]) -> None:
        """The user's columns and units, as far as they name something that was read here."""
        used = (r for view in self.views for r in view.regions if r.role == "used")
        places = {region.label.partition(" [")[0]: region.place for region in used}
        for key in dict.fromkeys((*columns, *units)):
            if place := places.get(label := key.replace("_", " ")):
                unit = f", in {units[key]}" if key in units else ""
                self.answers.append(f"The {label} is read from {place}{unit}, as specified.")

    def _doubts(self) -> Origins:
        """The warnings as assumptions, since whoever signs the plan has not seen the import."""
        paths = [name for name in ("blade", "aero") if getattr(self, name) is not None][:1]
        paths = (
            paths or [p for p in self.changes if p.startswith("targets.")] or [*self.changes][:1]
        )
        said = {*self.missing, *self.assumed, *(each.note for each in self.origins.values())}
        held = [
            f"({each.place})" for each in self.origins.values() if each.sets_load and each.place
        ]
        origins: Origins = {}
        for number, warning in enumerate(dict.fromkeys((*self.warnings, *self.answers)), 1):
            if warning in said or warning.startswith("--") or any(at in warning for at in held):
                continue
            for path in paths:
                name = self._name + f" ({path.partition('.')[2]})" * (len(paths) > 1)
                kind = "answer" if warning in self.answers else "warning"
                origins[f"{path}:{kind}-{number}"] = Origin(
                    kind="guessed",
                    note=f"{name}: {warning}",
                    sets_load=warning in self.grave,
                    confirmed=kind == "answer",
                )
        return origins

    def as_project(self) -> Project:
        return self.apply(Project(name=Path(self.file).stem))


def project_summary(project: Project, file: str) -> Imported:
    """What a project holds, in the form in which an import is shown."""
    found = Imported("Spanwise project", file, project.blade, project.aero)
    tables = [name for name in ("flap", "edge") if getattr(project.targets, name) is not None]
    blade, aero = project.blade, project.aero
    for part, text in (
        ("Structure", blade and _sections(blade)),
        ("Chord and twist", aero and _nodes(aero)),
        ("Targets", " and ".join(tables)),
        ("Results", ", ".join(key.replace("_", " ") for key in project.results)),
    ):
        if text:
            found.read.append(f"{part}: {text}.")
        else:
            found.missing.append(f"{part}.")
    found.assumed += project.notes.splitlines()
    return found


def _sections(blade: Blade) -> str:
    length, mass = format_quantity(blade.length, "m", 6), format_quantity(blade.total_mass, "kg")
    return f"{blade.position.size} sections, {length}, {mass}"


def _nodes(aero: BladeAero) -> str:
    return f"{aero.position.size} nodes" + f", with {len(aero.polars)} polars" * bool(aero.polars)


class MissingFile(InputError):
    """A file that another one names is not there."""
