"""A table of results, as the window, the terminal, the report and the files all take it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

Cell = str | float | int | None


@dataclass(frozen=True)
class Table:
    """`marked` are the (row, column) of cells that violate a limit."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    marked: Sequence[tuple[int, int]] = ()
    comments: Sequence[str] = ()
    """Lines that a file carries above the headings."""
    mixed_units: bool = False
    """The cells of a column are of different units, and so must not share their decimals."""

    def with_column(self, heading: str, cells: Sequence[Cell]) -> "Table":
        rows = [[*row, cell] for row, cell in zip(self.rows, cells, strict=True)]
        return replace(self, headings=[*self.headings, heading], rows=rows)
