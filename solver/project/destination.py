"""Where a project may be saved."""

import os
import zipfile
from pathlib import Path

from solver.core.errors import InputError
from solver.core.files import check_writable, open_input
from solver.core.files_read import unrecorded
from solver.core.suffixes import output_suffix
from solver.project.storage import SUFFIX


def check_project_destination(path: str | Path) -> None:
    """A project may replace another project, but no other file."""
    check_writable(path)
    target = os.path.realpath(path)
    if not (os.path.exists(target) and os.path.getsize(target)):
        output_suffix(path, (SUFFIX, ".zip"))
    elif not holds_project(target):
        cause = "would overwrite a file that is not a Spanwise project; choose another name"
        raise InputError(cause, file=path)


def holds_project(path: str | Path) -> bool:
    """By content alone, whatever the suffix."""
    try:
        with unrecorded(), open_input(path) as stream, zipfile.ZipFile(stream) as archive:
            return "project.json" in archive.namelist()
    except (InputError, zipfile.BadZipFile, ValueError, RuntimeError):
        return False
