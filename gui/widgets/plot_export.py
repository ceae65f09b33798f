"""A plot's picture and data as files."""

from collections.abc import Iterable
from itertools import zip_longest
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QGraphicsView

from solver.core.files import atomic_write
from solver.core.suffixes import output_suffix
from solver.formats.table_writer import write_tables
from solver.presentation.table import Table

_PIXELS_PER_POINT = 2


def picture(view: QGraphicsView) -> QImage:
    image = QImage(view.viewport().size() * _PIXELS_PER_POINT, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PIXELS_PER_POINT)
    view.viewport().render(image)
    return image


def save_picture(view: QGraphicsView, path: Path) -> None:
    """SVG or PNG, by the suffix."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if output_suffix(path, (".png", ".svg")) == ".svg":
        drawing = QSvgGenerator()
        drawing.setOutputDevice(buffer)
        drawing.setSize(view.viewport().size())
        drawing.setViewBox(view.viewport().rect())
        drawing.setResolution(view.logicalDpiX())  # At any other, axes and curves misalign.
        with QPainter(drawing) as painter:
            view.render(painter)
    else:
        picture(view).save(buffer, "PNG")  # type: ignore[call-overload]
    with atomic_write(path) as stream:
        stream.write(buffer.data().data())


def save_columns(columns: list[tuple[str, Iterable[Any]]], path: Path) -> None:
    rows = list(zip_longest(*(values for _, values in columns)))
    write_tables([Table("Data", [heading for heading, _ in columns], rows)], path)
