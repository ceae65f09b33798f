"""What every save dialog checks before a page writes to the chosen file."""

import re
from collections.abc import Iterable
from pathlib import Path
from weakref import WeakKeyDictionary

from PySide6.QtCore import QLocale, QObject

from gui.document import Document
from solver.core.errors import InputError
from solver.core.files import check_writable, same_file
from solver.core.suffixes import check_suffix, names_a_format
from solver.formats.table_writer import DecimalCommaPath
from solver.project.destination import check_project_destination
from solver.project.storage import SUFFIX

_OPENED: WeakKeyDictionary[Document, list[Path]] = WeakKeyDictionary()


def note_opened(paths: Iterable[Path], parent: QObject) -> None:
    """Keep these from being overwritten, also if the project records no source, as for a logo."""
    if document := _document_of(parent):
        if document not in _OPENED:
            opened = _OPENED[document] = []
            document.replaced.connect(lambda: opened.clear())
        _OPENED[document].extend(paths)


def checked_save_path(path: Path, filters: str, parent: QObject, *, is_export: bool) -> Path:
    """The path to hand to the writer. An export may not replace the open project's own file."""
    if document := _document_of(parent):
        if any(same_file(path, source) for source in _source_files(document) if source.exists()):
            cause = "would overwrite a file that this project was read from; choose another name"
            raise InputError(cause, file=path)
        if is_export and document.path and same_file(path, document.path):
            raise InputError("would overwrite the open project; choose another name", file=path)
    offered = re.findall(r"\*(\.\w+)", filters)
    if SUFFIX in offered:
        check_project_destination(path)
        return path
    if offered and ".csv" not in offered and not names_a_format(path):
        check_suffix(path, offered)  # Only text may have any name. The writer checks the rest.
    check_writable(path)
    return DecimalCommaPath(path) if QLocale().decimalPoint() == "," else path


def _document_of(widget: QObject | None) -> Document | None:
    while widget is not None:
        if isinstance(document := getattr(widget, "document", None), Document):
            return document
        widget = widget.parent()
    return None


def _source_files(document: Document) -> list[Path]:
    recorded = [Path(each.path) for each in document.project.provenance.sources]
    opened = _OPENED.get(document, [])
    return recorded + [each for each in opened if not same_file(each, document.path or "")]
