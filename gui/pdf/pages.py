"""A document laid out on pages, each with its header and footer."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QBuffer, QByteArray, QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter

from gui.pdf.canvas import ACCENT, ALARM, BODY, CAPTION, NOTE, RULE, Canvas, Style, tint
from gui.pdf.charts import CHART_HEIGHT, draw_chart
from gui.pdf.coverage import COVERAGE_HEIGHT, draw_coverage
from gui.pdf.flow import BOTTOM, LEFT, WIDTH, Flow, Stroke
from gui.pdf.set_up import SetUpSketch
from gui.pdf.static_set_up import StaticSketch
from gui.pdf.tables import lay_facts, lay_sign_off, lay_table
from solver.core.errors import InputError
from solver.presentation.coverage_figure import CoverageFigure
from solver.presentation.report import (
    Chart,
    Facts,
    Points,
    Report,
    ReportItem,
    SetUp,
    SignOff,
    Text,
)
from solver.presentation.static_drawing import StaticDrawing
from solver.presentation.table import Table

_TITLE, _SUBJECT = Style(22, True, ACCENT), Style(12)
_SECTION, _LAB = Style(12, True, ACCENT), Style(10.5, True)
_STATUS = Style(8.5, True, ALARM)
_ROLES = {"body": BODY, "lead": Style(9.5, True), "note": NOTE, "warning": Style(8.5, colour=ALARM)}
_LOGO_ROOM = QSize(130, 36)
_LOGO_PIXELS = QSize(1560, 432)


@dataclass(frozen=True)
class Pages:
    document: Report
    strokes: list[list[Stroke]]
    logo: QImage | None

    def __len__(self) -> int:
        return len(self.strokes)

    def paint(self, index: int, painter: QPainter) -> None:
        """In `DOTS` to the point, from the page's top left corner."""
        canvas, document, right = Canvas(painter), self.document, LEFT + WIDTH
        canvas.text(LEFT, 36, _LAB.elided(document.lab, WIDTH - 140), _LAB)
        running = f"{document.title}: {document.subject}"
        canvas.text(LEFT, 52, NOTE.elided(running, WIDTH - 140), NOTE)
        if self.logo is not None:
            size = self.logo.size().toSizeF().scaled(_LOGO_ROOM, Qt.AspectRatioMode.KeepAspectRatio)
            canvas.image((right - size.width(), 64 - size.height(), *size.toTuple()), self.logo)
        canvas.line([LEFT, right], 68, ACCENT, 0.9)
        canvas.line([LEFT, right], BOTTOM + 10, RULE)
        canvas.text(LEFT, BOTTOM + 13, NOTE.elided(document.reference, WIDTH / 2), NOTE)
        canvas.text(LEFT, BOTTOM + 23, document.provenance, NOTE)
        canvas.text(right, BOTTOM + 23, f"Page {index + 1} of {len(self)}", NOTE, 1)
        canvas.text(right, BOTTOM + 12, document.status, _STATUS, 1)
        for stroke in self.strokes[index]:
            stroke(canvas)


def read_logo(picture: bytes) -> QImage:
    """No larger than print needs."""
    buffer = QBuffer()
    buffer.setData(QByteArray(picture))
    reader = QImageReader(buffer)
    size = reader.size()
    fitted = size.scaled(_LOGO_PIXELS, Qt.AspectRatioMode.KeepAspectRatio).expandedTo(QSize(1, 1))
    if fitted.width() < size.width():
        reader.setScaledSize(fitted)
    image = reader.read()
    if image.isNull():
        raise InputError("is damaged or too large", place="Logo")
    return image


def lay_out(document: Report) -> Pages:
    flow, starts = Flow(), list[int]()
    _lay_cover(flow, document, starts)
    flow.new_page()
    for number, section in enumerate(document.sections, 1):
        flow.need(_opening_height(section.blocks[0]))
        starts.append(len(flow.pages))
        flow.paragraph(f"{number}  {section.title}", _SECTION, after=6)
        for block in section.blocks:
            _lay_block(flow, block)
        flow.y += 6
    return Pages(document, flow.pages, read_logo(document.logo) if document.logo else None)


def _opening_height(block: ReportItem) -> float:
    """The room that keeps a section's heading on the page of its first block."""
    if isinstance(block, SetUp):
        return _sketch(block).height + 45
    return CHART_HEIGHT + 45 if isinstance(block, Chart) else 145


def _lay_cover(flow: Flow, document: Report, starts: list[int]) -> None:
    """`starts` is filled with each section's page before the contents are painted."""
    flow.y += 8
    flow.paragraph(document.title, _TITLE, after=0)
    flow.paragraph(document.subject, _SUBJECT, after=12)
    if document.objections:
        _lay_objections(flow, document)
    *opening, closing = document.cover
    for block in opening:
        _lay_block(flow, block)
    height = len(document.sections) * BODY.leading
    flow.need(20 + height)
    flow.paragraph("Contents", CAPTION, after=2)
    top, right = flow.y, LEFT + WIDTH

    def contents(canvas: Canvas) -> None:
        for at, (section, page) in enumerate(zip(document.sections, starts, strict=True)):
            y, end = top + at * BODY.leading, LEFT + 16 + BODY.width(section.title)
            canvas.text(LEFT, y, str(at + 1), BODY)
            canvas.text(LEFT + 16, y, section.title, BODY)
            canvas.line([end + 5, right - 14], y + BODY.size, RULE, dash=True)
            canvas.text(right, y, str(page), BODY, 1)

    flow.draw(contents)
    flow.y += height + 14
    _lay_block(flow, closing)


def _lay_objections(flow: Flow, document: Report) -> None:
    lines = [(document.status, _STATUS)]
    lines += [(line, BODY) for text in document.objections for line in BODY.wrap(text, WIDTH - 20)]
    for line, style in [("", Style(3)), *lines, ("", Style(3))]:
        flow.need(style.leading)
        flow.box((LEFT, flow.y, WIDTH, style.leading + 0.3), tint(ALARM, 0.1))
        flow.box((LEFT, flow.y, 3, style.leading + 0.3), ALARM)
        flow.text(LEFT + 11, flow.y, line, style)
        flow.y += style.leading
    flow.y += 10


def _lay_block(flow: Flow, block: ReportItem) -> None:
    match block:
        case Text():
            flow.need(0 if block.role == "note" else 120)  # It introduces what follows.
            flow.paragraph(block.text, _ROLES[block.role], after=8)
        case Points():
            _lay_points(flow, block)
        case Facts():
            lay_facts(flow, block)
        case Table():
            lay_table(flow, block)
        case SignOff():
            lay_sign_off(flow, block)
        case Chart():
            top = _figure(flow, block.title, CHART_HEIGHT)
            flow.draw(partial(draw_chart, chart=block, top=top))
        case CoverageFigure():
            top = _figure(flow, block.title, COVERAGE_HEIGHT)
            flow.draw(partial(draw_coverage, found=block.coverage, top=top))
        case SetUp():
            sketch = _sketch(block)
            flow.draw(partial(sketch.draw, top=_figure(flow, block.title, sketch.height)))


def _sketch(set_up: SetUp) -> SetUpSketch | StaticSketch:
    drawing = set_up.drawing
    return StaticSketch(drawing) if isinstance(drawing, StaticDrawing) else SetUpSketch(drawing)


def _figure(flow: Flow, title: str, height: float) -> float:
    """Make room for a figure under its caption, and give its top."""
    flow.need(height + 16)
    flow.paragraph(flow.numbered("Figure", title), CAPTION, after=2)
    flow.y += height + 10
    return flow.y - height - 10


def _lay_points(flow: Flow, points: Points) -> None:
    flow.need(45)
    flow.paragraph(points.title, CAPTION, after=2)
    for number, item in enumerate(points.items, 1):
        flow.need(2 * BODY.leading)
        flow.text(LEFT + 14, flow.y, f"{number}.", BODY, 1)
        flow.paragraph(item, BODY, indent=20, after=2)
    flow.y += 8
