"""A document as data. Every text is plain, and every number is in the unit shown beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from numpy.typing import ArrayLike

from solver.presentation.coverage_figure import CoverageFigure
from solver.presentation.table import Table

if TYPE_CHECKING:  # The window reads this module, and must not wait for the rig's kernels.
    from solver.presentation.rig.drawing import RigDrawing
    from solver.presentation.static_drawing import StaticDrawing

POSITION_AXIS = "Position from the root [m]"


@dataclass(frozen=True)
class Text:
    text: str
    role: Literal["body", "lead", "note", "warning"] = "body"


@dataclass(frozen=True)
class Points:
    """A numbered list."""

    title: str
    items: Sequence[str]


@dataclass(frozen=True)
class Facts:
    title: str
    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class ChartCurve:
    """A `band` fills from `y` to `upper`. `colour` is a place in the palette."""

    name: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "dash", "points", "band"] = "line"
    colour: int = 0
    upper: ArrayLike | None = None


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    curves: Sequence[ChartCurve]
    log_y: bool = False


@dataclass(frozen=True)
class SetUp:
    """The blade on its stand, to scale."""

    title: str
    drawing: "RigDrawing | StaticDrawing"


@dataclass(frozen=True)
class SignOff:
    """Roles, each with a name if it is known, and space for a date and a signature."""

    people: Sequence[tuple[str, str]]


ReportItem = Text | Points | Facts | Table | Chart | CoverageFigure | SetUp | SignOff


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[ReportItem]


@dataclass(frozen=True)
class Report:
    """`cover` opens the first page. `objections` say why the document is not valid."""

    title: str
    subject: str
    lab: str
    logo: bytes | None
    reference: str
    provenance: str
    objections: Sequence[str]
    cover: Sequence[ReportItem]
    sections: Sequence[Section]
    warnings: Sequence[str] = ()
    draft_status: str = "DRAFT: NOT A VALID TEST PLAN"

    @property
    def status(self) -> str:
        return self.draft_status if self.objections else ""

    def tables(self) -> Iterator[Table]:
        """Everything but the pictures, as the spreadsheets hold it."""
        names = {"Document": self.title, "Subject": self.subject, "Laboratory": self.lab}
        front = [*names.items(), ("Written by", self.provenance)]
        front += [(self.status, objection) for objection in self.objections]
        front += [row for row in _worded(self.cover) if row not in front]
        yield Table("Summary", ("Item", "Value"), front)
        for section in self.sections:
            if rows := list(_worded(section.blocks)):
                yield Table(section.title, ("Item", "Value"), rows)
            yield from (block for block in section.blocks if isinstance(block, Table))


def _worded(blocks: Sequence[ReportItem]) -> Iterator[tuple[str, str]]:
    for block in blocks:
        if isinstance(block, Text):
            yield "Warning" if block.role == "warning" else "Note", block.text
        elif isinstance(block, Facts):
            yield from block.pairs
        elif isinstance(block, Points):
            yield from ((f"{block.title} {at}", item) for at, item in enumerate(block.items, 1))
