"""What turns the counts of a list or a matrix into the whole cycles of the design life."""

import re
from dataclasses import replace

import numpy as np

from solver.core.arrays import Floats
from solver.core.numbers import find_numbers, normalised, readings
from solver.core.provenance import Origins
from solver.core.units import DAY, YEAR, format_number, format_quantity
from solver.formats.lab.loads import notes as words
from solver.formats.lab.loads.basis import design_life
from solver.formats.lab.loads.columns import CUMULATIVE
from solver.formats.lab.loads.notes import Note, first_saying, note_at
from solver.formats.lab.loads.reading import (
    Context,
    Loads,
    Reading,
    by_default,
    guessed_from,
    read_from,
)
from solver.formats.options import NeedsChoice, NeedsNumber
from solver.formats.tables.parsed import ParsedTable
from solver.project.origins import TYPED

TRANSITION_CHOICES = {"half": "Half cycles, or transitions", "whole": "Whole, closed cycles"}
_HALVES_COUNTED = re.compile(r"(?i)0[.,]5|1/2|½|resid|incl|inkl|残")
_WEIGHT = re.compile(
    r"(?i)hours|probab|weight|duration|share|stunden|wahrsch|gewicht|anteil|dauer|timer|sandsyn"
    r"|vægt|小时|概率|权重|时长|占比"
)
SHORTEST_LIFE = 1e5
"""A rotor turns about 1e8 times in its life, and even a truncated spectrum has more cycles."""
_USUAL_LIFE = 15 * YEAR
_PERIODS = {
    "years?|yrs?|jahren?|år|年": YEAR,
    "quarter|quartal|kvartal|季度": YEAR / 4,
    "months?|monat|måned|个?月": YEAR / 12,
    "weeks?|woche|uger?\\b|周": 7 * DAY,
    "days|tagen?\\b|dage\\b|天": DAY,
}
_PERIOD = re.compile(
    r"(?:(?<![\d.] )\b(?:counts?|cycles|anzahl|zyklen|lastspiele|antal|cykler)\b[^,;\d]{0,16}?"
    r"(?:\b(?:per|for|in|over|pro|je|für|über|pr\.?|i) (?:one |a |the first )?|/ ?)|每)"
    r"(?:(?P<number>\d[\d.,]*)[ -]?|(?!year|yr|jahr|år|年))"
    rf"(?P<unit>{'|'.join(_PERIODS)})",
    re.IGNORECASE,
)
_SECONDS = {
    re.compile(rf"(?i)[\s_-]*(?:{names})"): seconds
    for names, seconds in (
        (r"s\b|sec|sek|秒", 1.0),
        (r"min(?:ut|\b|_)|分钟", 60.0),
        (r"h\b|hours?|hr|stunde|timer?\b|小时", 3600.0),
    )
}


def count_factor(
    context: Context, counted: Note, total: float, reading: Reading
) -> tuple[float, Origins]:
    """What turns the counts under the heading `counted` into those of the whole life.

    A `total` that is enough for a life is not that of one record, whatever the titles mention.
    """
    notes = [counted, *(n for n in (*context.titles, *context.general) if _is_about_counts(n))]
    if (times := reading.option("occurrences")) is not None:
        reading.notes.append(f"Every count is multiplied by {format_number(times)} occurrences.")
        return times, {":occurrences": TYPED}
    if scaled := _for_period(notes, context, reading):
        return scaled
    if note := first_saying(words.PER_YEAR, notes):
        cause = f"{note.quoted} gives the cycles of one year, so the design life is needed"
        life, origin = design_life(None, context, reading, cause)
        reading.notes.append(
            f"The counts of a year are taken for {format_quantity(life, 'years')}."
        )
        return life / YEAR, {":occurrences": origin}
    if "%" in counted.text:
        question = f"{counted.quoted} gives shares, which need the total number of cycles"
        raise NeedsNumber(question, "occurrences", context.file)
    if note := first_saying(words.SCALED_COUNTS, notes[1:]):
        question = f"{note.quoted} scales the counts; confirm their multiplier, such as 1000"
        raise NeedsNumber(question, "occurrences", context.file)
    note = first_saying(words.PER_RECORD, notes)
    around = [counted, *context.content, *context.names] if note or total < SHORTEST_LIFE else []
    records = {seconds: each for each in around for seconds in _durations(each.text)}
    if len(records) == 1:
        ((seconds, note),) = records.items()
        cause = f"{note.quoted} gives the cycles of {seconds:g} s, so the design life is needed"
        life, origin = design_life(None, context, reading, cause)
        sentence = (
            f"The counts of one record of {seconds:g} s are repeated for the whole life of "
            f"{format_quantity(life, 'years')}, as if the wind were always the same."
        )
        return life / seconds, {":occurrences": origin, ":record": guessed_from(note, sentence)}
    if note:
        question = f"{note.quoted} gives the cycles of one record, not those of the design life"
        raise NeedsNumber(question, "occurrences", context.file)
    return 1.0, {}


def _for_period(
    notes: list[Note], context: Context, reading: Reading
) -> tuple[float, Origins] | None:
    """For `counts per month` or `cycles in 5 years`, unless that time is the whole life."""
    periods = ((each, _PERIOD.search(normalised(each.text))) for each in notes)
    note, found = next(((each, found) for each, found in periods if found), (None, None))
    if note is None or found is None:
        return None
    unit = next(size for names, size in _PERIODS.items() if re.match(names, found["unit"], re.I))
    period = min(readings(found["number"] or "1").values(), default=1.0) * unit
    lives = {
        said.value: each
        for each in context.content
        for said in each.statements
        if said.key == "life" and said.value and abs(said.value / period - 1) > 0.01
    }
    if reading.options.life is not None:
        life, origin = float(reading.option("life")), TYPED
    elif len(lives) == 1:
        life, origin = next((value, read_from(each)) for value, each in lives.items())
    elif period >= _USUAL_LIFE and not lives:
        return None
    else:
        question = f"{note.quoted} gives the cycles of a part of the life, so the life is needed"
        raise NeedsNumber(question, "life", context.file)
    reading.notes.append(
        f"The counts of {format_quantity(period, 'years' if period >= YEAR else 'days')} are "
        f"scaled to a life of {format_quantity(life, 'years')}."
    )
    return life / period, {":occurrences": origin}


def _durations(text: str) -> set[float]:
    """The seconds of each time in a text that could be the length of one record."""
    text = re.sub(r"(?i)\bten(?=[\s-]min)|\bzehn[\s-]?(?=min)|十(?=分钟)", "10", normalised(text))
    found = {
        min(number.readings.values()) * seconds
        for number in find_numbers(text)
        for unit, seconds in _SECONDS.items()
        if unit.match(text, number.end)
    }
    return {each for each in found if 120 <= each <= 86_400}


def _is_about_counts(note: Note) -> bool:
    return bool(
        re.search(r"(?i)count|cycl|matri|anzahl|zykl|lastsp|lastw|antal|cykl|次|循环", note.text)
    )


def entry_share(context: Context, reading: Reading, is_from_to: bool) -> tuple[float, Origins]:
    """0.5 where each count is of half cycles, and 1 where it is of whole ones."""
    notes = [*context.content, *context.names]
    closed, half = first_saying(words.CLOSED_CYCLES, notes), first_saying(words.HALF_CYCLES, notes)
    if half and _HALVES_COUNTED.search(half.text) and half not in context.own:
        closed, half = half, None  # "Half cycles count as 0.5": the counts are of whole cycles.
    if not (is_from_to or half):
        return 1.0, {}
    if given := reading.option("transitions"):
        return 0.5 if given == "half" else 1.0, {":transitions": TYPED}
    rainflow = any(re.search(r"(?i)rain.?flow|雨流", note.text) for note in notes)
    if is_from_to and not (closed or half or rainflow):
        half = first_saying(words.TRANSITIONS, notes)
        if half is None:
            sentence = (
                "Each entry of the from-to matrix is taken as half a cycle, not a closed one."
            )
            return 0.5, {":transitions": by_default(sentence)}
    if closed and not half:
        return 1.0, {":transitions": read_from(closed)}
    if half and not closed and (is_from_to or half in context.own):
        reading.notes.append(f"Each count is of half cycles, as {half.quoted} says.")
        return 0.5, {":transitions": read_from(half)}
    question = "it is not clear whether the counts are of half cycles or of closed cycles"
    raise NeedsChoice(question, "transitions", TRANSITION_CHOICES, context.file)


def listed_counts(
    found: Loads, table: ParsedTable, rows: np.ndarray, amplitude: Floats, reading: Reading
) -> Floats:
    """Whole cycles in the design life."""
    heading = note_at(table, table.draft.indices["cycles"], table.heading("cycles").text)
    counts = table["cycles"][rows]
    if CUMULATIVE.search(heading.text):
        counts = _by_class(table, rows, found.position, amplitude)
        reading.notes.append(f"{heading.quoted} is read as the cycles of at least each range.")
    context = replace(found.context, own=(heading,))
    share, of_share = entry_share(context, reading, is_from_to=False)
    if "occurrences" in table:
        counts = counts * table["occurrences"][rows]
        repeats = note_at(
            table, table.draft.indices["occurrences"], table.heading("occurrences").text
        )
        reading.notes.append(f"Each count is multiplied by its {repeats.quoted}.")
        heading, context = (
            repeats,
            Context(context.file, general=context.general, names=context.names),
        )
        context = replace(context, titles=tuple(n for n in found.context.titles if n.statements))
    times, of_times = count_factor(context, heading, counts.sum(), reading)
    found.origins |= of_share | of_times
    for use in table.unused_columns:
        if _WEIGHT.search(use.heading.text) and "occurrences" not in table:
            note = note_at(table, use.number, use.heading.text)
            sentence = f"The counts are taken for the whole life, not weighted by {note.quoted}."
            found.origins[":weights"] = guessed_from(note, sentence)
    return counts * share * times


def _by_class(table: ParsedTable, rows: np.ndarray, position: Floats, amplitude: Floats) -> Floats:
    """The counts of each range, from those that reach or exceed it."""
    order = np.lexsort((-amplitude, position))
    reached = table["cycles"][rows][order]
    steps = np.where(np.diff(position[order], prepend=-1) > 0, reached, np.diff(reached, prepend=0))
    if (steps < 0).any():
        cause = "a cumulative count must grow as the range falls"
        raise table.error(rows[order[np.argmin(steps)]], "cycles", cause)
    return np.asarray(steps[np.argsort(order)])
