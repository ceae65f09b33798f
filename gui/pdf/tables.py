"""Ruled tables that break between rows and repeat their headings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gui.pdf.canvas import ALARM, BODY, CAPTION, INK, NOTE, QUIET, RULE, SHADE, SMALL, Style
from gui.pdf.flow import LEFT, WIDTH, Flow
from solver.core.units import format_number, grouped
from solver.presentation.report import Facts, SignOff
from solver.presentation.table import Cell, Table

_PAD, _AIR = 4.0, 1.8
_HEADING = Style(7.0, bold=True)
_UNBROKEN = str.maketrans({" ": "\u00a0", "/": "/\u2060"})
_LINES_A_ROW = 12
_KEPT_WHOLE = 330.0


@dataclass(frozen=True)
class _Columns:
    widths: Sequence[float]
    to_right: Sequence[bool]

    def wrap(self, cells: Sequence[str], styles: Sequence[Style]) -> list[list[str]]:
        parts = zip(cells, styles, self.widths, strict=True)
        return [style.wrap(cell, width - 2 * _PAD) for cell, style, width in parts]

    def put(
        self, flow: Flow, cells: list[list[str]], styles: Sequence[Style], least: float = 0
    ) -> None:
        left = LEFT
        for lines, style, width, right in zip(
            cells, styles, self.widths, self.to_right, strict=True
        ):
            for at, line in enumerate(lines):
                x = left + (width - _PAD if right else _PAD)
                flow.text(x, flow.y + _AIR + at * style.leading, line, style, float(right))
            left += width
        flow.y += max(_height(cells, styles), least)
        flow.rule(RULE, 0.3)


def _height(cells: list[list[str]], styles: Sequence[Style]) -> float:
    return max(map(len, cells)) * styles[0].leading + 2 * _AIR


def column_text(cells: Sequence[Cell], mixed_units: bool = False) -> list[str]:
    """Numbers of like size share their decimals, so that the points line up."""
    sizes = [abs(cell) for cell in cells if isinstance(cell, float) and cell and not mixed_units]
    decimals = None
    if sizes and 1e-3 <= max(sizes) < 1e9 and sorted(sizes)[len(sizes) // 4] > max(sizes) / 100:
        most = max(3 - math.floor(math.log10(max(sizes))), 0)
        exact = (n for n in range(most) if all(abs(round(x, n) - x) < 1e-9 for x in sizes))
        decimals = next(exact, most)

    def text(cell: Cell) -> str:
        if cell is None or isinstance(cell, str):
            return "–" if cell is None else cell
        if isinstance(cell, int):
            return grouped(cell)
        return (
            format_number(cell + 0.0)
            if decimals is None
            else grouped(round(cell, decimals) + 0.0, f".{decimals}f")
        )

    return list(map(text, cells))


def _needs(heading: str, cells: Sequence[str], numeric: bool) -> list[float]:
    """The widths at which no number or word breaks, no cell does, and nor does the heading."""
    longest = max(map(SMALL.width, sorted(cells, key=len)[-5:]), default=0.0)
    word = max(map(_HEADING.width, heading.split(" ")))
    unbroken = max((SMALL.width(max(c.split(" "), key=len)) for c in cells[:200]), default=0.0)
    least = max(
        longest if numeric else min(longest, max(48.0, min(unbroken, 110.0))), min(word, 70.0)
    )
    return [least, max(least, longest), max(least, longest, _HEADING.width(heading))]


def _widths(needs: Sequence[Sequence[float]]) -> tuple[list[float], float]:
    """Each need is met in turn while there is room. Also, how much the type must shrink."""
    room = WIDTH - (2 * _PAD + 0.5) * len(needs)
    shrink = min(1.0, room / sum(need[0] for need in needs))
    widths = np.zeros(len(needs))
    for wanted in np.transpose(needs):
        more = wanted - widths
        widths += more * min(1.0, (room - widths.sum()) / (more.sum() or 1))
    return list(widths + (WIDTH - widths.sum()) / widths.size), shrink


def lay_table(flow: Flow, table: Table) -> None:
    cells = list(zip(*table.rows, strict=True)) or [()] * len(table.headings)
    texts = [column_text(column, table.mixed_units) for column in cells]
    numeric = [2 * sum(isinstance(c, str) for c in column) <= len(column) for column in cells]
    units = (text.partition(" [") for text in table.headings)
    headings = [name + gap + unit.translate(_UNBROKEN) for name, gap, unit in units]
    widths, shrink = _widths(list(map(_needs, headings, texts, numeric)))
    columns = _Columns(widths, numeric)
    heavy, plain = (
        [replace(style, size=max(math.floor(10 * style.size * shrink) / 10, 3))] * len(texts)
        for style in (_HEADING, SMALL)
    )
    head = columns.wrap(headings, heavy)
    rows = [
        (part, _marked(plain, [column for row, column in table.marked if row == at]))
        for at, line in enumerate(zip(*texts, strict=True))
        for part in _parts(columns.wrap(line, plain))
    ]

    def put_head() -> None:
        flow.box((LEFT, flow.y, WIDTH, _height(head, heavy)), SHADE)
        flow.rule(INK)
        columns.put(flow, head, heavy)

    whole = 30 + _height(head, heavy) + sum(_height(*row) for row in rows)
    flow.need(whole if whole < _KEPT_WHOLE else 110)
    flow.paragraph(flow.numbered("Table", table.title), CAPTION, after=2)
    put_head()
    for row in rows:
        if flow.need(_height(*row)):
            put_head()
        columns.put(flow, *row)
    flow.y += 3
    if table.note:
        flow.paragraph(table.note, NOTE, after=0)
    flow.y += 10


def _marked(styles: Sequence[Style], columns: Sequence[int]) -> list[Style]:
    return [
        replace(each, colour=ALARM) if at in columns else each for at, each in enumerate(styles)
    ]


def _parts(cells: list[list[str]]) -> list[list[list[str]]]:
    """A row of any height, as pieces that each fit on a page."""
    starts = range(0, max(map(len, cells)), _LINES_A_ROW)
    return [[lines[start : start + _LINES_A_ROW] for lines in cells] for start in starts]


def lay_facts(flow: Flow, facts: Facts) -> None:
    columns = _Columns((150.0, WIDTH - 150), (False, False))
    styles = (Style(BODY.size, colour=QUIET), BODY)
    flow.need(60)
    if facts.title:
        flow.paragraph(facts.title, CAPTION, after=2)
    flow.rule(RULE, 0.3)
    for pair in facts.pairs:
        for row in _parts(columns.wrap(pair, styles)):
            flow.need(_height(row, styles))
            columns.put(flow, row, styles)
    flow.y += 12


def lay_sign_off(flow: Flow, block: SignOff) -> None:
    columns = _Columns((85.0, 160.0, 85.0, WIDTH - 330), [False] * 4)
    rows = [columns.wrap((role, name, "", ""), [BODY] * 4) for role, name in block.people]
    head = columns.wrap(("Role", "Name", "Date", "Signature"), [_HEADING] * 4)
    flow.need(32 + sum(max(_height(row, [BODY]), 28) for row in rows))
    flow.paragraph("Sign-off", CAPTION, after=2)
    top = flow.y
    flow.box((LEFT, top, WIDTH, _height(head, [_HEADING])), SHADE)
    columns.put(flow, head, [_HEADING] * 4)
    for row in rows:
        columns.put(flow, row, [BODY] * 4, least=28)
    for left, width in zip(np.cumsum([LEFT, *columns.widths]), columns.widths, strict=False):
        flow.box((left, top, width, flow.y - top), None, RULE)
    flow.y += 12
