"""Importing a file or pasted text into the project, with a preview; and exporting the blade."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from gui import dialogs, studies
from gui.document import Document, new_project
from gui.importing.interactive_read import read_interactively
from gui.importing.preview import PreviewDialog
from solver.core.errors import SpanwiseError
from solver.core.files_read import files_read
from solver.formats.imported import Imported, same_length
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.formats.tables.text import Pasted, Source
from solver.project.project import Project

_EXPORT_FILTERS = "Table (*.csv);;Workbook (*.xlsx);;ElastoDyn blade (*.dat)"
_FROM_AN_EXAMPLE = (
    "The blade was imported into an example. Whatever has not been entered since, such as targets, "
    "clamps and limits, is still the example's placeholder."
)
_VERSIONS = {"OpenFAST 5 or later": "elastodyn", "FAST 8 to OpenFAST 4": "elastodyn-4"}


def import_file(
    window: Any, document: Document, path: Path, then: Callable[[Imported], object] | None = None
) -> None:
    review_import(window, _reader(path, document.project), then)


def import_text(window: Any, document: Document, text: str) -> None:
    """Pasted text that is a file's path opens that file."""
    review_import(window, _reader(_path_in(text) or Pasted(text), document.project))


def _reader(source: Source, project: Project) -> Callable[[ImportOptions], Imported]:
    def read(options: ImportOptions) -> Imported:
        from solver.formats.sources import read_source

        return read_source(source, options, project)

    return read


def _path_in(text: str) -> Path | None:
    name = text.strip().strip('"')
    try:
        return Path(name) if Path(name).is_absolute() and Path(name).is_file() else None
    except (OSError, ValueError):
        return None


def review_import(
    widget: QWidget,
    read: Callable[[ImportOptions], Imported],
    then: Callable[[Imported], object] | None = None,
    options: ImportOptions = NO_OPTIONS,
) -> None:
    """Ask what `read` needs to know, show its reading, and import it if the user accepts.

    `read` runs on a worker thread. `then` is called after the project has changed.
    """
    window: Any = widget.window()
    document: Document = window.document

    def read_with(answers: ImportOptions) -> tuple[Imported, ImportOptions]:
        with files_read() as files:
            found = read(answers)
        found.note_files(files)
        return found, answers

    def read_again(answers: ImportOptions, option: str, value: str) -> None:
        if option in ("sheet", "table"):
            answers = answers.replace(columns={}, units={}, table=None)
        review_import(window, read, then, answers.replace(**{option: value}))

    def preview(result: tuple[Imported, ImportOptions]) -> None:
        found, answers = result
        anew = _is_another_blade(found, document)
        dialog = PreviewDialog(window, found, document.project, start_anew=anew)
        dialog.chosen.connect(partial(read_again, answers))
        dialog.ask(lambda: take(found, dialog.new_project.isChecked()))

    def take(found: Imported, anew: bool) -> None:
        if _take(window, document, found, anew):
            if then is None:
                show_imported(window, found)
            else:
                then(found)

    read_interactively(window, read_with, preview, options)


def show_imported(window: Any, found: Imported) -> None:
    window.show_page(found.page, "Model" if found.page == "Blade" else None)


def _is_another_blade(found: Imported, document: Document) -> bool:
    """Then the open project's targets and settings should not carry over unasked."""
    old = document.project.blade or document.project.aero
    if found.length is None or old is None:
        return False
    return document.is_example or not same_length(float(old.position[-1]), found.length)


def _take(window: Any, document: Document, found: Imported, anew: bool) -> bool:
    try:
        if not anew:
            project = found.apply(document.project)
            if found.length is not None and project.name == Project().name:
                project = project.replace(name=Path(found.file).stem)
            elif found.blade is not None and document.is_example:
                project = project.replace(name=Path(found.file).stem, notes=_FROM_AN_EXAMPLE)
            document.apply(f"Import {Path(found.file).name}", project)
        elif window.files.may_discard():
            named = new_project().replace(name=Path(found.file).stem)
            document.open(found.apply(named), modified=True)
        else:
            return False
    except SpanwiseError as error:
        dialogs.show_error(window, "Cannot import", f"{error}\n\nNothing was changed.")
        return False
    return True


def export_blade(window: Any, project: Project) -> None:
    def write(path: Path) -> None:
        form: str | None = studies.form_of(path)
        if form != "table":
            question = "Which OpenFAST version will read the file? The tables differ by one column."
            form = _VERSIONS.get(dialogs.choose(window, title, question, (*_VERSIONS, "Cancel")))
        if form is not None:
            notes = studies.export_blade(project, path, form)
            window.statusBar().showMessage(" ".join([f"Wrote {path.name}.", *notes]), 15_000)

    title, name = "Export the blade", project.blade.name if project.blade else "blade"
    dialogs.save_as(window, title, f"{name}.csv", _EXPORT_FILTERS, write)
