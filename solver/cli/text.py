"""Readable tables for standard output."""

from collections.abc import Iterable, Sequence

from solver.core.units import format_number
from solver.presentation.table import Table


def text_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Aligned columns: text to the left, numbers to the right, None as a dash."""
    body = [list(row) for row in rows]
    cells = [list(headings), *([_cell(value) for value in row] for row in body)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    is_text = [all(isinstance(row[i], str) for row in body) for i in range(len(headings))]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if left else cell.rjust(width)
            for cell, width, left in zip(row, widths, is_text, strict=True)
        ).rstrip()
        for row in cells
    )


def _cell(value: object) -> str:
    if value is None:
        return "-"
    return format_number(value) if isinstance(value, float) else str(value)


def table_text(table: Table) -> str:
    """With its note beneath, and without its title."""
    return f"{text_table(table.headings, table.rows)}\n{table.note}".rstrip()
