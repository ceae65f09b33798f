"""Assumptions for words in a table's heading or comments that may change its loads."""

import re
from collections.abc import Iterable

from solver.formats.lab.loads import notes as words
from solver.formats.lab.loads.basis import stated
from solver.formats.lab.loads.notes import Note, is_included, measures_in, note_at
from solver.formats.lab.loads.reading import Loads, guessed_from
from solver.formats.tables.concerns import concerns_of_text
from solver.formats.tables.numbers import is_value
from solver.formats.tables.parsed import ParsedTable
from solver.formats.tables.vocabulary import STOP_WORDS, words_of

_ROWS_JUDGED = 200
_USUAL = (
    "flap edge amplitude range half peak cycles count slope exponent factor including value root"
    " fatigue damage del dem design required constant biaxial uniaxial for with and per life years"
    " hz ref nref neq meq mamp mflap medge mrange ma mx my mz lead out plane bin class centre mid"
    " upper lower rainflow million mio und mit bei og med ved ermudung ermudungs schadigungs"
    " aquivalent aquivalente aquivalentes udmattelse udmattelses ækvivalent ækv klasse"
    " 疲劳 损伤 当量 设计 加载 区间 中值 分级"
)
_OF_TARGETS = STOP_WORDS.union(*map(words_of, _USUAL.split()))
"""Words that leave no doubt that a column holds fatigue loads."""


def check_heading(found: Loads, table: ParsedTable, key: str) -> None:
    """A word such as `RMS` or `allowable` may make the moments something other than targets."""
    heading, told = table.heading(key), table.draft.options.columns
    named = words_of(heading.name) - _OF_TARGETS
    unknown = [word for word in named if not word.isdigit() and (len(word) > 2 or word > "一")]
    if unknown and key not in told and not measures_in(" ".join(unknown)):
        note = note_at(table, table.draft.indices[key], heading.text)
        sentence = f"{note.quoted} is taken as the {found.direction} fatigue load."
        found.origins[":heading"] = guessed_from(note, sentence)


def check_comments(found: Loads, table: ParsedTable, key: str, rows: Iterable[int]) -> None:
    """`rows` are those of this direction."""
    judged = list(rows)[:_ROWS_JUDGED]
    notes = {
        cells[row]: note_at(table, use.number, str(cells[row]), row)
        for use in table.unused_columns
        for cells in [table.cells(use.number)]
        for row in judged
        if cells[row] != "" and not is_value(cells[row])
    }
    if doubts := [note for note in notes.values() if _may_change(note, found, table, key)]:
        quoted = " or ".join(f"{note.quoted} ({note.place})" for note in doubts[:4])
        sentence = f"The {found.direction} targets are read as they stand, despite {quoted}."
        found.origins[":comment"] = guessed_from(doubts[0], sentence)


def _may_change(note: Note, found: Loads, table: ParsedTable, key: str) -> bool:
    if concerns_of_text(note.text) & {"validity", "position"} or re.search(
        r"\d ?[kM]Nm", note.text
    ):
        return True
    is_scaled = words.ADDED.search(note.text) or words.FACTOR.search(note.text)
    if (is_scaled or "scale" in concerns_of_text(note.text)) and not is_included(note):
        return True
    if measures_in(note.text) - {table.heading(key).measure}:
        return True
    if note.directions - {found.direction} and not {"flap", "edge"} <= table.numbers.keys():
        return True
    said = (s for s in note.statements if s.key in ("cycles", "exponent") and not s.is_guess)
    return any(
        {each.value for each in stated(s.key, found.direction, found.context)} != {s.value}
        for s in said
        if s.direction in (found.direction, None)
    )
