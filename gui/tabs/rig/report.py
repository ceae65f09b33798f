"""The test plan: who it is from and for, a preview of its pages, and the files."""

import base64
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from gui import dialogs, studies
from gui.page import Page
from gui.pdf.canvas import DOTS
from gui.pdf.flow import PAGE_HEIGHT, PAGE_WIDTH
from gui.widgets.basics import button, row
from gui.widgets.run_bar import JobBar
from solver.core.errors import InputError
from solver.core.progress import Progress
from solver.project.project import Project
from solver.project.report_settings import MAX_LOGO_BYTES

_GAP, _WIDEST = 12, 860
_PEOPLE = ["prepared_by", "checked_by", "approved_by"]


def _lay_out(project: Project, progress: Progress) -> Any:
    from gui.pdf.pages import lay_out

    return lay_out(studies.assemble_plan(project, progress))


class Preview(QWidget):
    """The pages one under another, painted just as the PDF is."""

    def __init__(self) -> None:
        super().__init__()
        self.pages: Any = None

    def show_pages(self, pages: Any) -> None:
        self.pages = pages
        self.setMinimumHeight(round(self._sheet(len(pages) if pages else 0).top()))
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_pages(self.pages)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            for index in range(len(self.pages or ())):
                if (sheet := self._sheet(index)).intersects(event.rect()):
                    painter.save()
                    painter.setPen(self.palette().dark().color())
                    painter.setBrush(Qt.GlobalColor.white)
                    painter.drawRect(sheet)
                    painter.translate(sheet.topLeft())
                    painter.scale(*[sheet.width() / PAGE_WIDTH / DOTS] * 2)
                    self.pages.paint(index, painter)
                    painter.restore()

    def _sheet(self, index: int) -> QRectF:
        width = min(self.width() - 2 * _GAP, _WIDEST)
        height = width * PAGE_HEIGHT / PAGE_WIDTH
        return QRectF((self.width() - width) / 2, _GAP + index * (height + _GAP), width, height)


class ReportPage(Page):
    title = "Report"

    def build(self) -> None:
        self.lab = self.add_form("Letterhead", "report", ["lab"])
        self.logo_button = button("Choose a logo…", self._choose_logo, "A PNG or JPEG picture.")
        self.no_logo_button = button("No logo", lambda: self._set_logo(None))
        self.add_input(row(self.logo_button, self.no_logo_button))
        names = ["customer", "specimen", "number", "revision", "date", "remarks", "other_results"]
        self.form = self.add_form("This document", "report", names)
        self.add_form("Sign-off", "report", _PEOPLE)
        self.bar = self.add_footer(JobBar(self.document, "report"))
        self.pdf_button = button(
            "Save PDF…", lambda: self._save("PDF (*.pdf)", "pdf"), primary=True
        )
        self.tables_button = button(
            "Save tables…", lambda: self._save("Workbook (*.xlsx);;CSV (*.csv)", "xlsx")
        )
        self.add_footer(row(self.pdf_button, self.tables_button))
        self.preview = Preview()
        self.sheets = self.add_view(QScrollArea(widgetResizable=True))
        self.sheets.setFrameShape(QFrame.Shape.NoFrame)
        self.sheets.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.sheets.setWidget(self.preview)

    def refresh(self, project: Project) -> None:
        self.no_logo_button.setEnabled(project.report.logo is not None)
        self.live("pages", project, _lay_out, self._show)

    def _show(self, pages: Any) -> None:
        self.preview.show_pages(pages)
        if pages is None:
            return
        if objections := pages.document.objections:
            self.answer.say(
                "The test plan is not valid yet, and prints as a draft.", (), objections, "bad"
            )
        elif warnings := pages.document.warnings:
            sentence = f"The test plan has {len(pages)} pages. Read its warnings before signing."
            self.answer.say(sentence, (), warnings)
        else:
            sentence = f"The test plan has {len(pages)} pages, and is ready to be checked."
            self.answer.say(sentence, tone="good")

    def _set_logo(self, logo: str | None) -> None:
        self.document.edit("Change the logo", {"report.logo": logo})

    def _choose_logo(self) -> None:
        from gui.pdf.pages import read_logo
        from solver.formats.tables.text import read_bytes

        if path := dialogs.ask_open_path(self, "Choose a logo", "Pictures (*.png *.jpg *.jpeg)"):
            try:
                picture = read_bytes(path, MAX_LOGO_BYTES + 1)
                logo = self.project.report.replace(logo=base64.b64encode(picture).decode()).logo
                read_logo(picture)
                self._set_logo(logo)
            except InputError as error:
                dialogs.show_error(self, "Choose a logo", f"{path.name}: {error.cause}")

    def _save(self, filters: str, suffix: str) -> None:
        def write(project: Project, progress: Progress, path: Path) -> None:
            from gui.pdf.writer import write_pdf
            from solver.formats.table_writer import write_tables

            document = studies.assemble_plan(project, progress.part(0, 0.5))
            if path.suffix.lower() == ".pdf":
                write_pdf(document, path, progress.part(0.5, 1))
            else:
                write_tables(list(document.tables()), path)

        name = f"{self.project.name} test plan.{suffix}"
        if path := dialogs.ask_save_path(self, "Save the test plan", name, filters):
            self.bar.start(partial(write, path=path), lambda *_: f"Saved {path.name}.")
