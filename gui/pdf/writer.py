"""The document as a PDF file, with or without a display."""

import sys
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QFontDatabase, QPageSize, QPainter, QPdfWriter
from PySide6.QtWidgets import QApplication

from gui.pdf.canvas import DOTS
from gui.pdf.pages import lay_out
from solver.core.errors import InputError
from solver.core.files import atomic_write
from solver.core.progress import SILENT, Progress
from solver.core.version import VERSION
from solver.presentation.report import Report


def write_pdf(document: Report, path: str | Path, progress: Progress = SILENT) -> None:
    if QApplication.instance() is None:
        # Elsewhere the native platform needs no display, and the offscreen one has no fonts.
        QApplication(["spanwise", *(("-platform", "offscreen") if sys.platform == "linux" else ())])
    if not QFontDatabase.families():
        raise InputError(
            "cannot be written because no font is installed; install fonts-dejavu-core", file=path
        )
    pages, buffer = lay_out(document), QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(72 * DOTS)
    writer.setTitle(f"{document.title}: {document.subject}")
    writer.setCreator(f"Spanwise {VERSION}")
    with QPainter(writer) as painter:
        for index in range(len(pages)):
            progress.report(index / len(pages), f"Page {index + 1}")
            if index:
                writer.newPage()
            pages.paint(index, painter)
    with atomic_write(path) as stream:
        stream.write(buffer.data().data())
