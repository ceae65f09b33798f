"""The account of a file of loads: which of its titles were used, and which draw a warning."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.core.provenance import Origins
from solver.formats.lab.loads.notes import PROVISIONAL, Note, is_included, measures_in
from solver.formats.lab.loads.reading import Loads, guessed_from
from solver.formats.lab.names import stations_in
from solver.formats.tables.account import FileAccount, Region, account_for, used_remark
from solver.formats.tables.concerns import Concerns, concerns_of_text
from solver.formats.tables.grid import CellGrid

_MATTER: Concerns = frozenset({"load", "position", "N", "m", "count", "scale", "validity"})
_SETS_LOAD: Concerns = frozenset({"load", "position", "scale", "validity"})
_LABELS = {
    "cycles": "N",
    "exponent": "m",
    "factor": "load factor",
    "direction": "direction",
    "measure": "range or amplitude",
    "position": "station",
    "transitions": "half or whole cycles",
    "occurrences": "design life",
}
_NOT_APPLIED = (":factor", ":mean")
_A_MOMENT = re.compile(r"\d\s*[kM]?N[\s·.-]?m\b")


def account_of(
    sheets: Sequence[CellGrid], regions: Sequence[Region], loads: Sequence[Loads], origins: Origins
) -> FileAccount:
    read: dict[str, list[str]] = {}
    for name, origin in (
        *origins.items(),
        *(item for each in loads for item in each.origins.items()),
    ):
        label = _LABELS.get(re.split(r"[.:]", name)[-1])
        if label and origin.place and (origin.kind == "file" or label != "load factor"):
            read.setdefault(origin.place, []).append(label)
    notes = list(dict.fromkeys(note for each in loads for note in each.context.content))
    said = {note.place for note in notes if note.remark is None and note.place in read}
    queried = {o.place for name, o in origins.items() if name.endswith(_NOT_APPLIED)}
    regions = [_of_column(region, notes, said) for region in regions]
    return account_for(sheets, [*regions, *_of_titles(notes, read, queried)], _MATTER)


def open_notes(account: FileAccount, loads: Sequence[Loads], origins: Origins) -> Origins:
    """An assumption for each note beside the loads that may change them, and was not applied."""
    sheets = {view.grid.sheet for view in account.views if view.is_used}
    queried = {origin.place for origin in origins.values() if origin.is_assumed}
    notes = [
        each
        for each in account.leftovers
        if each.part in ("text", "row") and each.concerns & _SETS_LOAD
        if each.sheet in sheets and each.place not in queried
    ]
    if not notes:
        return {}
    quoted = " or ".join(f"{each.quoted} ({each.place})" for each in notes[:4])
    file = account.views[0].grid.file
    return {
        f"targets.{each.direction}:note": guessed_from(
            Note("", file, notes[0].place),
            f"The {each.direction} targets are read as they stand, despite {quoted}.",
        )
        for each in loads
    }


def _of_column(region: Region, notes: Sequence[Note], said: set[str]) -> Region:
    """A column that gave N or m was used."""
    if region.role != "unused" or region.part != "column":
        return region
    if any(map(PROVISIONAL.search, region.comments)):
        return replace(region, concerns=region.concerns | {"load"})
    own = {note.place for note in notes if region.label.startswith(note.text.partition(" = ")[0])}
    return replace(region, role="used") if own & said else region


def _is_all_read(note: Note) -> bool:
    """Whether each clause states something that the reader looks for."""
    clauses = (Note(text, note.file, note.place) for text in re.split(r"[;,，；]\s", note.text))
    return all(
        each.statements or each.directions or measures_in(each.text) or stations_in(each.text)
        for each in clauses
    )


def _of_titles(
    notes: Sequence[Note], read: dict[str, list[str]], queried: set[str]
) -> Iterator[Region]:
    """The reader has looked for N, m and the direction in each, so only other concerns remain."""
    for note in notes:
        if note.remark is None:
            continue
        region = used_remark(note.remark, ", ".join(dict.fromkeys(read.get(note.place, ()))))
        concerns = set(concerns_of_text(note.remark.text) & {"position", "validity", "scale"})
        if is_included(note) or {s.value for s in note.statements if s.key == "factor"} == {1.0}:
            concerns.discard("scale")
        if _A_MOMENT.search(note.text) or (note.place in queried and "scale" not in concerns):
            concerns.add("load")
        if PROVISIONAL.search(note.text):
            concerns.add("validity")
        if "station" in region.label:
            concerns.discard("position")
        if region.label and not concerns & {"validity", "scale", "position"}:
            concerns.clear()
        if region.label and not concerns and _is_all_read(note):
            yield region
        else:
            yield replace(
                region,
                role="title",
                label=note.remark.text,
                concerns=frozenset(concerns),
                used_for=region.label,
            )
