"""The N and m that a file's equivalent loads refer to. Values that conflict are a question."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from solver.blade.modes import Direction
from solver.core.provenance import Origin
from solver.core.units import YEAR, format_number, format_quantity
from solver.fatigue.targets import DEFAULT_CYCLES, DEFAULT_EXPONENT, FEWEST_CYCLES
from solver.formats.lab.loads.notes import HALF_CYCLES, Note
from solver.formats.lab.loads.reading import Context, Reading, by_default, guessed_from, read_from
from solver.formats.lab.loads.statements import EQUIVALENT, Key
from solver.formats.options import NeedsNumber
from solver.project.origins import TYPED

_SYMBOLS = {"cycles": "N", "exponent": "m"}
_OPTIONS = {"cycles": "table_cycles", "exponent": "exponent"}
_DEFAULTS = {"cycles": DEFAULT_CYCLES, "exponent": DEFAULT_EXPONENT}
_IN_HALVES = re.compile(
    rf"(?:\d|million|mio\.?|万)[\s(]*(?:load |stress |次|个)?(?:{HALF_CYCLES.pattern})"
    rf"|(?:{HALF_CYCLES.pattern})\w*\W*(?:2?N\w*\W*)?[=:]\s*\d",
    re.IGNORECASE,
)
_RECORD_SECONDS = (600, 3600)
"""The N of a 1 Hz load over one simulation."""
_LIFETIME_CYCLES = 1e8
"""From here on, an N beside "1 Hz" is the seconds of the life."""


class Stated(NamedTuple):
    value: float | None
    note: Note
    is_guess: bool = False


class Settled(NamedTuple):
    value: float
    origin: Origin


def stated(key: Key, direction: Direction | None, context: Context) -> list[Stated]:
    """The different values that a file gives. A more specific statement overrules a general one."""
    own = _among(context.own, key, (direction, None))
    around: list[Stated] = []
    for notes in (context.titles, context.general):
        specific = _among(notes, key, (direction,)) if direction else []
        around = around or _clearest(specific, _among(notes, key, (None,)))
        if own and context.is_shared and not specific:
            around = []
    clear = [each for each in around if not each.is_guess]
    if own and not (own[0].is_guess and clear):
        agrees = not clear or own[0].value in {each.value for each in clear}
        return _distinct(own if agrees else own + clear)
    named = _clearest(*(_among([name], key, (direction, None)) for name in context.names))
    return _distinct(_clearest(around, named))


def _among(notes: Iterable[Note], key: Key, directions: Sequence[Direction | None]) -> list[Stated]:
    found = [
        Stated(each.value, note, each.is_guess or note.is_name)
        for note in notes
        for each in note.statements
        if each.key == key and each.direction in directions
    ]
    return [each for each in found if not each.is_guess] or found


def _clearest(*levels: list[Stated]) -> list[Stated]:
    """The first level that is no guess, or else the first that says anything."""
    return min(filter(None, levels), key=lambda found: found[0].is_guess, default=[])


def _distinct(found: Iterable[Stated]) -> list[Stated]:
    first: dict[float | None, Stated] = {}
    for each in found:
        first.setdefault(each.value, each)
    return list(first.values())


def settle(
    key: Key, contexts: Mapping[Direction, Sequence[Context]], reading: Reading
) -> dict[Direction, Settled]:
    """N or m for each direction. An option fills the gaps, or else overrules the file."""
    found = {
        direction: _distinct(each for context in parts for each in stated(key, direction, context))
        for direction, parts in contexts.items()
    }
    given: float | None = reading.option(_OPTIONS[key])
    clear = {direction for direction, values in found.items() if _is_clear(key, values)}
    meant = {reading.direction} & found.keys() or found.keys()
    open_ones = meant - clear or meant
    settled = {}
    for direction, values in found.items():
        context = contexts[direction][0]
        is_told = given is not None and direction in open_ones
        if (
            key == "cycles"
            and not is_told
            and (hertz := _at_hertz(direction, context, values, reading))
        ):
            settled[direction] = hertz
        elif given is not None and (is_told or (values and direction not in clear)):
            settled[direction] = Settled(given, TYPED)
            if direction in clear and values[0].value != given:
                reading.warnings.append(
                    f"The file gives {_listed(key, values)} for {direction}, but "
                    f"{format_number(given)} is used, as specified."
                )
        elif values:
            settled[direction] = _from_file(key, direction, values, context, reading)
        else:
            settled[direction] = _assumed(key, direction, context)
    return settled


def _is_clear(key: Key, values: Sequence[Stated]) -> bool:
    if len(values) != 1 or values[0].value is None or values[0].is_guess:
        return False
    return key != "cycles" or values[0].value >= FEWEST_CYCLES


def _listed(key: Key, values: Sequence[Stated]) -> str:
    return " and ".join(
        f"{_SYMBOLS[key]} = {format_number(each.value or 0)} ({each.note.place})"
        for each in values[:6]
    )


def _from_file(
    key: Key, direction: Direction, values: Sequence[Stated], context: Context, reading: Reading
) -> Settled:
    symbol, (value, note, is_guess) = _SYMBOLS[key], values[0]
    question = ""
    if value is None or any(each.value is None for each in values):
        unread = next(each.note for each in values if each.value is None)
        question = f"{unread.quoted} ({unread.place}) gives no possible {symbol}"
    elif len(values) > 1:
        question = f"it gives {_listed(key, values)} for the {direction} loads"
    elif key == "cycles" and value < FEWEST_CYCLES and note not in context.own:
        question = f"{note.quoted} reads as {_listed(key, values)}, which is too few for a life"
    if question or value is None:
        raise NeedsNumber(question, _OPTIONS[key], note.file)
    if key == "cycles" and _IN_HALVES.search(note.text):
        sentence = (
            f"{note.quoted} counts half cycles, so N for {direction} is taken as "
            f"{format_number(value / 2)}."
        )
        return Settled(value / 2, guessed_from(note, sentence))
    if is_guess:
        where = "the file's name" if note.is_name else note.quoted
        sentence = f"{symbol} = {format_number(value)} for {direction} is guessed from {where}."
        return Settled(value, guessed_from(note, sentence))
    for name in _among(context.names, key, (direction, None)):
        if name.value not in (None, value):
            reading.warnings.append(
                f"The file gives {_listed(key, values)} for {direction}, although the name "
                f"{name.note.quoted} suggests {format_number(name.value or 0)}."
            )
    return Settled(value, read_from(note))


def _assumed(key: Key, direction: Direction, context: Context) -> Settled:
    """The other direction's value is likelier than the default, if the same title gives it."""
    symbol = _SYMBOLS[key]
    other: Direction = "edge" if direction == "flap" else "flap"
    beside = _distinct(_among(context.titles, key, (other,))) if context.is_shared else []
    if _is_clear(key, beside) and (value := beside[0].value):
        sentence = (
            f"The file gives no {symbol} for {direction}; {format_number(value)} is assumed, "
            f"as for {other}."
        )
        return Settled(value, guessed_from(beside[0].note, sentence))
    default = _DEFAULTS[key]
    sentence = f"The file gives no {symbol} for {direction}; {format_number(default)} is assumed."
    return Settled(default, by_default(sentence))


def _at_hertz(
    direction: Direction, context: Context, cycles: Sequence[Stated], reading: Reading
) -> Settled | None:
    """The N of a 1 Hz equivalent load, which is the number of seconds in the life."""
    counts = [each for each in cycles if not each.is_guess]
    rates = stated("frequency", direction, context)
    if not rates and len(counts) == 1 and counts[0].value in _RECORD_SECONDS:
        rates = [Stated(1.0, counts[0].note)]
    if not rates or any((each.value or 0) >= _LIFETIME_CYCLES for each in counts):
        return None
    rate, note = rates[0].value or 1.0, rates[0].note
    rivals = [each for each in counts if (each.value or 0) > max(_RECORD_SECONDS)]
    is_equivalent = note in context.own or EQUIVALENT.search(note.text)
    if rivals and not is_equivalent:  # As in `2e6 cycles at 1 Hz`, which describes the test.
        return None
    if reading.options.life is None and reading.options.table_cycles is not None:
        return Settled(reading.options.table_cycles, TYPED)
    if rivals and reading.options.life is None:
        question = (
            f"it gives {_listed('cycles', rivals)}, but also {rate:g} Hz ({note.place}); an "
            f"equivalent load at {rate:g} Hz has N = {format_number(rate * 20 * YEAR)} in 20 years"
        )
        raise NeedsNumber(question, "table_cycles", note.file)
    cause = f"{note.quoted} marks an equivalent load at {rate:g} Hz, whose N depends on the life"
    life, origin = design_life(direction, context, reading, cause)
    reading.notes.append(
        f"The {direction} moments are equivalent loads at {rate:g} Hz, so N is "
        f"{format_number(rate * life)} for a life of {format_quantity(life, 'years')}."
    )
    return Settled(rate * life, origin)


def design_life(
    direction: Direction | None, context: Context, reading: Reading, cause: str
) -> Settled:
    """In seconds, from the option or the file. `cause` says why it is needed."""
    if (given := reading.option("life")) is not None:
        return Settled(given, TYPED)
    lives = stated("life", direction, context)
    lives = [each for each in lives if (each.value or 0) > YEAR]  # Not that of "counts in 1 year".
    if len(lives) != 1 or lives[0].value is None:
        raise NeedsNumber(cause, "life", context.file)
    life, note, is_guess = lives[0].value, lives[0].note, lives[0].is_guess
    sentence = f"A life of {format_quantity(life, 'years')} is guessed from the file's name."
    return Settled(life, guessed_from(note, sentence) if is_guess else read_from(note))
