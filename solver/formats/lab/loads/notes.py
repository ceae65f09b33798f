"""The text around a table of loads, and what its words say about the loads."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import filterfalse, islice, pairwise
from pathlib import Path

from solver.blade.modes import Direction
from solver.core.numbers import normalised
from solver.formats.lab.loads.statements import Statement, statements_in
from solver.formats.lab.names import directions_mentioned
from solver.formats.tables.grid import SPACES, CellGrid, Remark
from solver.formats.tables.numbers import Cell, is_number, shown
from solver.formats.tables.parsed import ParsedTable
from solver.formats.tables.vocabulary import words_of
from solver.formats.target_options import CycleMeasure

MAX_NOTES = 300


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


SPECTRUM = _words(
    r"rainflow|spectr|spektr|kollektiv|histogram|markov|\bblocks?\b|\bbins?\b|\bklassen?\b|雨流|谱"
)
CLOSED_CYCLES = _words(
    r"(closed|full|whole|complete)[\s-]+(\w+ )?(cycles|loops)|hysteres|four.point|4.point|vollzykl"
    r"|(geschlossene|volle|ganze)n?\s+(zykl|schwing|last)|(lukkede|hele|fulde)\s+cykl|全循环|整循环|闭合"
)
HALF_CYCLES = _words(
    r"half[\s_-]*cycles?|reversals|halb(zykl|schwing|well|last)|halve?\s*cykl|半循环|半周"
)
TRANSITIONS = _words(r"transition|markov|übergang|uebergang|overgang|马尔[可科]夫|转移")
PER_YEAR = _words(
    r"(per|pro|pr\.?|je|each|one|/)\s*(year|yr|annum|jahr|år|a)(?![a-zæøå/])|每年|/年|年循环"
    r"|(annual|yearly|jährliche?|årlige?)\w*\s+"
    r"(\w+ )?(cycl|count|occur|last|zykl|anzahl|cykl|antal)"
)
PER_RECORD = _words(
    r"(per|pro|pr\.?|je|each|/|每)\s*(10[\s-]*min|600\s*s|hour|h\b|stunde|time\b|day|tag\b|series|run"
    r"|simulation|seed|record|小时|10\s*分钟)"
)
FACTOR = _words(
    r"(safety|load|test|partial|scal\w+|overload|uncertainty|correction)[\s_-]*factors?"
    r"|factors? of s|(sicherheits|last|überhöhungs|prüf|test|zuschlags)-?(faktor|beiwert)"
    r"|teilsicherheit|sikkerhedsfaktor|partialkoef|(安全|载荷|放大|分项|试验)系数|γ|\bgamma"
    r"|\bp?sf\b|\bfa[ck]tor\b|unfactored"
)
PEAK_TO_PEAK = _words(
    r"^(?!.*(half|semi|halb|/\s*2|半))"
    r".*(peak\W*(to)?\W*(peak|valley)|\bpk?\W(to\W)?pk?\b|spitze\W+spitze|cr[êe]te\W+[àa]|峰峰)"
)
STATIC = _words(r"static|extreme|ultimate|\bULS\b|statis[ck]h?(?!ti)|extrem|ekstrem|静力|静载|极限")
FATIGUE = _words(
    r"fatigue|ermüd|ermued|udmat|疲劳|cycl|zykl|cykl|amplitud|range|幅|(?-i:DEL|N\s*=)"
)
PROVISIONAL = _words(
    r"\bassumed|preliminary|provisional|\btb[cd]\b|to be confirmed|angenommen|vorläufig|foreløbig"
    r"|\bantaget|暂定|初步|假定|待定"
)
INCLUDED = _words(
    r"incl|inkl|enthalten|enthält|berücksichtigt|already|bereits|allerede|indeholder|medregnet"
    r"|\bapplied|\bwith\b|\bmit\b|\bmed\b|含|已|包括"
)
NOT_INCLUDED = _words(
    r"\b(not|no|without|nicht|ohne|keine?n?|noch|ikke|uden|skal|must|shall|should|to be|apply)\b"
    r"|excl|exkl|ekskl|unfactored|未|不|需|应(?!力)"
)
ADDED = _words(
    r"multipl(y|ied|izier)|乘以|\bganges?\b|(?<![\d/])\+\s*\d[\d.,]*\s*%(?!\s*/)"
    r"|(\badd|plus|increase|raise|zuschlag|erhöh|zzgl|tillæg|增加|提高|放大)\D{0,20}\d[\d.,]*\s*%"
)
SCALED_COUNTS = _words(
    r"\bin? (thousand|million|tausend|tusind|10\^|1e\d|1[ .,]?000)|[(（]万次"
    r"|(?<![\d ]) ?[\[(]?[x×] ?(10\^|1e\d|1000)"
)
CLASS_BOUNDS = _words(
    r"(upper|lower|left|right)[\s-]+(bin |class )?(edge|bound|limit)"
    r"|(ober|unter|klassen)grenze|上限|下限"
)
_ELSEWHERE = _words(
    r"(wise|flap|edge)( loads?| targets?| moments?)? (are |is )?not (incl|cover|given|here|part)"
    r"(?!.*factor)|separat|(will|to) follow|\bfollows? (in|later)|other (file|sheet|doc)|另[见行附]"
    r"|\b(not|no|nicht|ikke)\s+(for |für )?(flap|edge|schlag|schwenk|kant)|\bfolg(t|en)\b"
)
_NEGATED = _words(
    r"(\bnot|\bnicht|\bkeine?|\bikke|rather than|instead of)\s+(an? |the )?[\w-]+|(不是|非)\w+"
)
_OTHER_RANGE = _words(
    r"\b(wind|speed|span|spanwise|temperature|frequency|station|valid\w*|tolerance|test|tested|cell"
    r"|measuring|operating|in the|within)\s+range|ranges?\s*(of|from|:)?\s*-?\d"
    r"|[^\W\d弯矩载荷]{2}范围"
    r"|(tip|constant|variable|displacement|strain|deflection)[\s-]+amplitudes?"
)
_RANGE = _words(
    r"cr[êe]te\W+[àa]\W+cr[êe]te|top\W+til\W+(top|bund)|(last|moment)?vidde"
    r"|(?<![a-z])m(range|rng|pp)(?![a-z])|pico a pico|Δ\s?M"
)
_INFLECTED = _words(r"[^\W\d]*?((?:doppel)?amplitud|schwing[bw]r?eit|vidd)e[nrs]?\b")
_AMPLITUDE = re.compile(
    r"(±|\+/-)(?!\s*[\d.,]+\s*(%|°|mm))|(?<![A-Za-z])M[ _]?a(mpl?(itude)?)?(?![A-Za-z])"
)
_UNIT = _words(r"[\[(]?(mm|m|hz|years?|jahre|år|年|cycles|mio\.?|million|万次?|[kM]N ?m)[\])]?")


@dataclass(frozen=True)
class Note:
    """A title, a note or a heading. One that `is_name` is that of the file, and only a hint."""

    text: str
    file: str
    place: str
    is_name: bool = False
    remark: Remark | None = None

    @cached_property
    def statements(self) -> list[Statement]:
        return statements_in(self.text)

    @property
    def directions(self) -> set[Direction]:
        """Those that it names, other than to say that their loads are not here."""
        clauses = filterfalse(_ELSEWHERE.search, re.split(r"[;；。，]|[.,]\s", self.text))
        return {each.direction for clause in clauses for each in directions_mentioned(clause)}

    @property
    def quoted(self) -> str:
        text = (self.remark.text if self.remark else self.text).lstrip("#!% ")
        return f'"{text[:120]}{"…" * (len(text) > 120)}"'


def measures_in(text: str) -> set[CycleMeasure]:
    """Whether running text says that the moments are ranges, amplitudes or both."""
    text = _OTHER_RANGE.sub(" ", _NEGATED.sub(" ", normalised(text)))
    text = _INFLECTED.sub(lambda word: f" {word[1]}e ", re.sub("(?i)dobbelt ?", "doppel", text))
    parts = [text[start : start + 200] for start in range(0, min(len(text), 2000), 170)]
    said = {word for part in parts for word in words_of(part)}
    found: set[CycleMeasure] = {"range"} if "range" in said or _RANGE.search(text) else set()
    return found | {"amplitude"} if "amplitude" in said or _AMPLITUDE.search(text) else found


def first_saying(pattern: re.Pattern[str], notes: Iterable[Note]) -> Note | None:
    return next((note for note in notes if pattern.search(note.text)), None)


def note_at(table: ParsedTable, column: int, text: str, row: int | None = None) -> Note:
    """From a column's heading, or from one of its cells."""
    grid, header = table.draft.grid, table.draft.header
    at = table.rows[row] if row is not None else header.start if header.row is None else header.row
    return Note(text, grid.file, grid.place(at, column))


def is_included(note: Note) -> bool:
    """Whether a note on a factor says that the loads already have it."""
    return bool(INCLUDED.search(note.text)) and not NOT_INCLUDED.search(note.text)


def names_of(grid: CellGrid) -> list[Note]:
    """The sheet's name, which is part of the file's content, and the file's own."""
    sheet = [Note(grid.sheet, grid.file, f'the name of sheet "{grid.sheet}"')] if grid.sheet else []
    name = re.sub(r"\.[A-Za-z]\w{0,4}$", "", Path(grid.file).name)
    return [*sheet, Note(name, grid.file, "its name", is_name=True)]


def without_parameters(grid: CellGrid, start: int) -> CellGrid:
    """With rows such as `N, 1e6, 3e6` under the headings as notes, and not as stations."""

    def is_parameter(row: int) -> bool:
        label = grid.cell(row, 0)
        if not isinstance(label, str) or not label[:1].isalpha():
            return False
        return any(s.start < len(label) for n in (10, 1e7) for s in statements_in(f"{label} = {n}"))

    ends = {*range(start, len(grid.rows))[:4], *range(start, len(grid.rows))[-8:]}
    if not (apart := sorted(filter(is_parameter, ends))):
        return grid
    kept = [row for row in range(len(grid.rows)) if row not in apart]
    shared = [*map(grid.remark, apart), *grid.shared]
    rows, lines = [grid.rows[row] for row in kept], [grid.lines[row] for row in kept]
    return replace(grid, rows=rows, lines=lines, shared=shared)


def notes_of(
    sheet: CellGrid, remarks: Iterable[Remark], above: Sequence[Cell] = ()
) -> Iterator[Note]:
    """Each remark as a line of text. A small table of parameters gives a line for each value.

    `above` are the headings, by the sheet's columns, of a row such as `m, 10, 14`.
    """
    labels, last = above, None
    for remark in islice(remarks, MAX_NOTES):
        row = min(bisect_left(sheet.lines, remark.line), len(sheet.rows) - 1)
        cells = [c if at in remark.columns else "" for at, c in enumerate(sheet.rows[row])]
        labels, last = labels if last == row - 1 else above, row
        numbers = [at for at, cell in enumerate(cells) if cell != "" and is_number(cell)]
        side = " ".join(map(str, cells[: min(numbers, default=0)])).strip()
        named = all(at < len(labels) and labels[at] != "" for at in numbers)
        is_row = numbers and named and sheet.delimiter != SPACES and not re.search(r"\d", side)
        if is_row and len(numbers) == len(cells[numbers[0] :]) - cells[numbers[0] :].count(""):
            texts = [_labelled(side, str(labels[at]), cells[at]) for at in numbers]
            if (numbers[1:] or not side) and all(map(statements_in, texts)):
                for at, text in zip(numbers, texts, strict=True):
                    yield Note(text, sheet.file, sheet.place(row, at), remark=remark)
                continue
        if not numbers and len(cells) - cells.count("") > 1:
            labels = cells
        yield Note(_line(sheet, row, cells) or remark.text, sheet.file, remark.place, remark=remark)


def _labelled(side: str, top: str, cell: Cell) -> str:
    """With the direction first, so that the value follows its own label."""
    named = [each.direction for each in directions_mentioned(top)]
    return (
        f"{named[0]} {side} = {shown(cell)}" if named and side else f"{side} {top} = {shown(cell)}"
    )


def _line(sheet: CellGrid, row: int, cells: Sequence[Cell]) -> str:
    """A comma that cut `N = 2,000,000` or `12,5 m` in two is put back."""
    filled = [shown(cell) for cell in cells if cell != ""]
    if sheet.delimiter == SPACES:
        return " ".join(filled)
    raw = sheet.raw[sheet.lines[row] - 1] if sheet.raw else ""
    text = "".join(filled[:1])
    for before, cell in pairwise(filled):
        digits = before[-1].isdigit() and cell[0].isdigit() and sheet.delimiter == ","
        apart = is_number(before) and is_number(cell) and not re.fullmatch(r"\d{3}", cell)
        if digits and not apart and f"{before},{cell}" in raw:
            text += f",{cell}"
        elif cell in "=:" or before[-1] in "=:：" or (is_number(before) and _UNIT.fullmatch(cell)):
            # `station, 12.5, m` ends in a unit, but `N, 2e6, m, 10` does not.
            text += f"; {cell}" if cell == "m" and filled[-1] != "m" else f" {cell.strip('[]()')}"
        elif re.match(r"-?\d", cell) and not re.search(r"[=:]\s*\d|\d\W*$", before):
            text += f" = {cell}"
        else:
            text += f" {cell}" if cell in ("-", "[-]") else f"; {cell}"
    return re.sub(r"[\[(](mm|m)[\])][\s:=]*(\d+(?:[.,]\d+)?)", r"\2 \1 ", text)
