"""The manual, in a window of its own."""

import re
from importlib.resources import files
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QListWidget, QSplitter, QTextBrowser, QWidget

_IMAGE_WIDTH = 740


def manual_folder() -> Path:
    """Inside the package once installed; beside it in a checkout."""
    resources = Path(str(files("resources")))
    return resources / "manual" if (resources / "manual").is_dir() else resources.parent / "docs"


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Pictures are shrunk to the page here, since the document would do it coarsely."""
        found = super().loadResource(kind, name)
        if kind != QTextDocument.ResourceType.ImageResource.value or found is None:
            return found
        ratio = self.devicePixelRatioF()
        smoothly = Qt.TransformationMode.SmoothTransformation
        picture = QImage.fromData(found).scaledToWidth(round(_IMAGE_WIDTH * ratio), smoothly)
        picture.setDevicePixelRatio(ratio)
        return picture


class Manual(QSplitter):
    def __init__(self, parent: QWidget):
        super().__init__(parent)
        self.setWindowFlag(Qt.WindowType.Window)
        self.setWindowTitle("Spanwise manual")
        index = (manual_folder() / "index.md").read_text(encoding="utf-8")
        self._pages = {"index.md": "Contents"} | {
            page: title for title, page in re.findall(r"\[([^]]+)]\(([^)#]+\.md)\)", index)
        }
        self.contents = QListWidget()
        self.contents.addItems(list(self._pages.values()))
        self.contents.currentRowChanged.connect(self._show_row)
        self.browser = _Browser()
        self.browser.setOpenLinks(False)
        self.browser.anchorClicked.connect(self._follow)
        self.addWidget(self.contents)
        self.addWidget(self.browser)
        self.setStretchFactor(1, 1)
        self.resize(1040, 680)
        self.setSizes([220, 820])

    def show_page(self, page: str) -> None:
        self.contents.setCurrentRow(list(self._pages).index(page))
        self.show()
        self.raise_()

    def _show_row(self, row: int) -> None:
        url = QUrl.fromLocalFile(manual_folder() / list(self._pages)[row])
        self.browser.setSource(url, QTextDocument.ResourceType.MarkdownResource)
        _tidy(self.browser.document())

    def _follow(self, link: QUrl) -> None:
        target = Path(self.browser.source().resolved(link).toLocalFile())
        for page in self._pages:
            if manual_folder() / page == target:
                self.show_page(page)


def _tidy(document: QTextDocument) -> None:
    """Qt's Markdown has cramped tables and headings."""
    document.setDocumentMargin(18)
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            table = frame.format()
            table.setCellPadding(4)
            table.setBorderCollapse(True)
            frame.setFormat(table)
    block = document.begin()
    while block.isValid():
        if block.blockFormat().headingLevel() > 1:
            spaced = block.blockFormat()
            spaced.setTopMargin(16)
            QTextCursor(block).setBlockFormat(spaced)
        block = block.next()
