"""What a file's moments are: their direction, their measure, their station and their factors."""

import re
from collections.abc import Sequence

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.core.provenance import Origin, Origins
from solver.core.units import format_quantity
from solver.formats.lab.loads import notes as words
from solver.formats.lab.loads.basis import stated
from solver.formats.lab.loads.notes import Note, first_saying, is_included, measures_in
from solver.formats.lab.loads.reading import Context, Reading, by_default, guessed_from, read_from
from solver.formats.lab.names import Station, stations_in
from solver.formats.options import NeedsChoice, NeedsLength, NeedsNumber
from solver.formats.tables.positions import DATUMS, SAME_PLACE, datum_in, which_datum
from solver.formats.target_options import CycleMeasure
from solver.project.origins import TYPED

DIRECTION_CHOICES = {str(name): name.capitalize() for name in DIRECTIONS}
_MEASURE_CHOICES = {"range": "Ranges, peak to valley", "amplitude": "Amplitudes, half the range"}
_ABOUT_X = re.compile(r"(?<![A-Za-z])M[ _]?[xX](?![a-z]{2})")
_TORSION = re.compile(
    r"(?i)^(?!.*\b(no|not|without|ohne|keine?|uden)\b).*(torsion|torque|扭[矩转])"
)
_TEST_FACTOR = re.compile(
    r"(?i)(test|load|last|prüf|试验|载荷)[\s_-]*(fa[ck]tor|系数)|factor included"
)
_DESIGN_FACTOR = re.compile(r"(?i)safety|partial|design|material|sicherheit|sikkerhed|安全|分项")
_MEAN = re.compile(
    r"(?i)(mean|mittel|middel|均值|平均|offset|preload|vorlast)[^;\d]{0,30}\d[\d.,]*\s*[kM]?N[\s·]?m"
)


def direction_of(context: Context, reading: Reading) -> tuple[Direction, Origin]:
    """As the file's content says; or else the user, or else the file's name."""
    sheet = [name for name in context.names if not name.is_name]
    name = next((n for n in context.names if n.is_name and len(n.directions) == 1), None)
    levels = [
        [note for note in notes if note.directions]
        for notes in (context.own[:1], context.titles, sheet, context.general)
    ]
    single = [level[0] for level in levels if len(_directions(level)) == 1]
    told = reading.direction
    if single:
        note, (direction,) = single[0], single[0].directions
        rivals = [each for each in (*sheet, name) if each and each.directions == _other(direction)]
        if not rivals or note in context.own or note in sheet:
            return direction, read_from(note)
        if told is None:
            question = f"{note.quoted} says {direction}, but the name {rivals[0].quoted} does not"
            raise NeedsChoice(question, "direction", DIRECTION_CHOICES, context.file)
        name = note if told != direction else None
    if not single and (
        twist := first_saying(_TORSION, (*context.own[:1], *context.titles, *sheet))
    ):
        if told is None:
            cause = f"{twist.quoted} speaks of torsion, but targets are flap or edge moments"
            raise InputError(
                f"{cause}; if these are, give --direction", file=context.file, place=twist.place
            )
        return told, guessed_from(
            twist, f"{context.name} is taken as {told} despite {twist.quoted}."
        )
    if told is not None:
        if name is None or told in name.directions:
            return told, TYPED
        against = "its name" if name.is_name else name.quoted
        return told, guessed_from(name, f"{context.name} is taken as {told} despite {against}.")
    if name is not None:
        (direction,) = name.directions
        sentence = f"The moments of {context.name} are taken as {direction}, from its name."
        return direction, guessed_from(name, sentence, sets_load=False)
    if any(levels):
        question = "its text names both flap and edge, but the moments are not labelled as either"
    elif context.own and _ABOUT_X.search(context.own[0].text):
        question = f"{context.own[0].quoted} is flap in some conventions and edge in others"
    else:
        sentence = f"The file gives no direction; {reading.fallback} is assumed."
        return reading.fallback, by_default(sentence)
    raise NeedsChoice(question, "direction", DIRECTION_CHOICES, context.file)


def _directions(notes: Sequence[Note]) -> set[Direction]:
    return {direction for note in notes for direction in note.directions}


def _other(direction: Direction) -> set[Direction]:
    return {*DIRECTIONS} - {direction}


def measure_of(
    headed: CycleMeasure | None, context: Context, reading: Reading
) -> tuple[CycleMeasure, Origin] | None:
    """Range or amplitude, as the heading (`headed`), the user or the titles say, if any do."""
    given, heading = reading.options.moments, context.own[0]
    in_heading = measures_in(heading.text) | ({headed} if headed else set())
    if words.PEAK_TO_PEAK.search(heading.text):  # Some call this an amplitude too.
        in_heading = {"range"}
    headed = next(iter(in_heading)) if len(in_heading) == 1 else None
    said = {
        measure: note
        for note in reversed((*context.titles, *context.general))
        for measure in measures_in(note.text)
        if not words.SPECTRUM.search(note.text) or not headed
    }
    if headed and (headed in said or not said):
        return headed, read_from(heading)
    if given:
        if len(said) == 1 and given not in said and not headed:
            note = next(iter(said.values()))
            reading.warnings.append(f"The moments are read as {given}s despite {note.quoted}.")
        return given, TYPED
    if headed:
        ((measure, note),) = said.items()
        question = f"the heading {heading.quoted} says {headed}, but {note.quoted} says {measure}"
        raise NeedsChoice(question, "moments", _MEASURE_CHOICES, context.file)
    if in_heading or len(said) > 1:
        return None
    named = {measure: name for name in context.names for measure in measures_in(name.text)}
    if len(said | named) != 1:
        return None
    ((measure, note),) = (said or named).items()
    if note.is_name:
        return measure, guessed_from(
            note, f"The moments are taken as {measure}s, from the file's name."
        )
    return measure, read_from(note)


def ask_measure(what: str, file: str) -> NeedsChoice:
    question = f"{what} does not state whether it contains ranges or amplitudes"
    return NeedsChoice(question, "moments", _MEASURE_CHOICES, file)


def position_of(context: Context, reading: Reading, what: str) -> tuple[float, Origins]:
    """The metres from the root of a matrix or a cycle list, which has no column of positions."""
    station, note = _station(context, reading, what)
    options, length = reading.options, reading.length or reading.options.length
    position = station.value * (length or 1.0) if station.is_fraction else station.value
    if note is not None:
        hub = reading.hub_radius if options.hub_radius is None else options.hub_radius
        datum = datum_in(note.text) or options.positions_from
        if datum is None and station.is_radius and position and hub != 0:
            question = f"{note.quoted} could be measured from the blade root or from the rotor axis"
            raise which_datum(question, context.file, "root", "hub")
        if datum == "tip" or datum == "hub":
            size, option = (length, "length") if datum == "tip" else (hub, "hub_radius")
            if size is None:
                question = f"{note.quoted} is measured from {DATUMS[datum].lower()}"
                raise NeedsNumber(question, option, context.file)
            position = round(size - position if datum == "tip" else position - size, 9)
            reading.notes.append(f"Stations are measured from {DATUMS[datum].lower()}.")
    if not 0 <= position <= (length or 1000) * (1 + SAME_PLACE):
        blade = f"the {length:g} m blade" if length else "a blade"
        cause = f"a station at {position:g} m from the root is not on {blade}"
        raise InputError(cause, file=context.file, place=note.place if note else "--station")
    if note is None or not note.is_name:
        return position, {".position": read_from(note) if note else TYPED}
    sentence = f"The station of {context.name} is taken as {position:g} m, from its name."
    reading.notes.append(sentence)
    return position, {".position": read_from(note)}


def _station(context: Context, reading: Reading, what: str) -> tuple[Station, Note | None]:
    """With the text that gives it, unless the user does."""
    question = f'{what} has no station: put a line such as "position 12.5 m" above it'
    sheet = [name for name in context.names if not name.is_name]
    for notes in (context.titles, sheet, context.general, context.names):
        found = {station: note for note in reversed(notes) for station in stations_in(note.text)}
        if len(found) > 1:  # "From the root" beside a distance names no second station.
            found = {s: n for s, n in found.items() if s.value or re.search(r"\b0\b", n.text)}
        if len(found) == 1:
            ((station, note),) = found.items()
            if note.is_name and reading.options.station is not None:
                break
            if station.is_fraction and (reading.length or reading.options.length) is None:
                raise NeedsLength(context.file)
            return station, note
        if found:
            listed = " or ".join(
                format_quantity(each.value, "%" if each.is_fraction else "m") for each in found
            )
            question = f"the station of {what} could be {listed}"
            break
    if (given := reading.option("station")) is None:
        raise NeedsNumber(question, "station", context.file)
    return Station(given), None


def included_factor(direction: Direction, context: Context) -> tuple[float, Origins]:
    """The test load factor that the file says its amplitudes include."""
    found = [each for each in stated("factor", direction, context) if is_included(each.note)]
    found = [each for each in found if _TEST_FACTOR.search(each.note.text) and not each.is_guess]
    if len(found) != 1 or _DESIGN_FACTOR.search(found[0].note.text):
        return 1.0, {}
    value, note, _ = found[0]
    is_possible = value is not None and (1 <= value <= 5 or note in context.own)
    return (value, {".factor": read_from(note)}) if value and is_possible else (1.0, {})


def unapplied(direction: Direction, context: Context, has_mean: bool) -> Origins:
    """An assumption for each note that would change the load, and that has not been applied."""
    found: dict[str, list[Note]] = {"factor": [], "mean": [], "static": [], "provisional": []}
    included = {1.0, included_factor(direction, context)[0]}
    for note in context.content:
        values = [s for s in note.statements if s.direction in (direction, None)]
        factors = {each.value for each in values if each.key == "factor"}
        is_open = factors - included if factors else words.NOT_INCLUDED.search(note.text)
        is_due = words.ADDED.search(note.text) or (is_open and words.FACTOR.search(note.text))
        if is_due and not is_included(note):
            found["factor"].append(note)
        ratios = {each.value for each in values if each.key == "ratio"}
        has_ratio = any(value != -1 and (value or 0) <= 10 for value in ratios)
        if not has_mean and (has_ratio or _MEAN.search(note.text)):
            found["mean"].append(note)
        if words.PROVISIONAL.search(note.text):
            found["provisional"].append(note)
    around = [*context.titles, *context.names]
    if not first_saying(words.FATIGUE, around):
        found["static"] = [note for note in around if words.STATIC.search(note.text)]
    sentences = {
        "provisional": "The {} targets are taken as final despite {}.",
        "static": "The {} moments are taken as fatigue loads despite {}.",
        "factor": "The {} moments are read as they stand, without the factor in {}.",
        "mean": "The {} targets have no mean load; none is derived from {}.",
    }
    return {
        f":{key}": guessed_from(
            notes[0], sentences[key].format(direction, " or ".join(n.quoted for n in notes[:4]))
        )
        for key, notes in found.items()
        if notes
    }
