"""The .spanwise file: a zip of project.json and plain .npy arrays."""

import io
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.core.errors import InputError
from solver.core.files import atomic_write, same_file
from solver.core.model import Model, fingerprint
from solver.core.provenance import Origin
from solver.core.version import VERSION
from solver.project.migrations import FORMAT_VERSION, Content, migrate
from solver.project.origins import data_names
from solver.project.project import Project, Stamped
from solver.project.slots.catalogue import SLOTS

SUFFIX = ".spanwise"
MAX_UNPACKED_BYTES = 4 * 2**30
MAX_INDEX_BYTES = 256 * 2**20
_INDEX = "project.json"
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError),
    *(KeyError, ValueError, TypeError, AttributeError),
)


def is_project_file(path: str | Path) -> bool:
    """By content; or by suffix, so that a damaged project is reported as one."""
    if Path(path).suffix.lower() == SUFFIX:
        return True
    try:
        with zipfile.ZipFile(path) as archive:
            return _INDEX in archive.namelist()
    except (OSError, *_DAMAGE):
        return False


def save_project(project: Project, path: str | Path) -> None:
    """Write a project and its stored results to a file that `open_source` and the window open.

    Parameters
    ----------
    project : Project
        The project to save.
    path : str or Path
        The file to write, normally ending in `.spanwise`; no suffix is added. An existing file
        is replaced only after the new one has been written completely.

    Raises
    ------
    InputError
        If the file cannot be written or is one of the project's source files, or the arrays of
        the project exceed 3.75 GiB.
    """
    if any(same_file(path, each.path) for each in project.provenance.sources):
        cause = "would overwrite a file that the project was read from; choose another name"
        raise InputError(cause, file=path)
    arrays: dict[str, np.ndarray] = {}

    def store_array(array: np.ndarray) -> str:
        name = f"arrays/{fingerprint(array)}.npy"
        arrays[name] = array
        return name

    def dump(model: Model, **options: Any) -> Content:
        return model.model_dump(mode="json", context={"store_array": store_array}, **options)

    content = {
        "version": FORMAT_VERSION,
        "written_by": f"Spanwise {VERSION}",
        "project": dump(project, exclude={"results"}),
        # A flag, not the stamp: stamps change whenever a release adds a setting.
        "results": {
            key: {"stale": project.is_stale(SLOTS[key]), "result": dump(kept.result)}
            for key, kept in project.results.items()
        },
    }
    if sum(array.nbytes for array in arrays.values()) > MAX_UNPACKED_BYTES - MAX_INDEX_BYTES:
        raise InputError("the project is too large to save; remove an imported field", file=path)
    with atomic_write(path) as stream, zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(_INDEX, json.dumps(content, indent=1), zipfile.ZIP_DEFLATED)
        for name, array in arrays.items():
            with archive.open(name, "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, version=(1, 0), allow_pickle=False)


def load_project(path: str | Path) -> Project:
    with _reporting_damage(path), zipfile.ZipFile(path) as archive:
        if (
            sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES
            or archive.getinfo(_INDEX).file_size > MAX_INDEX_BYTES
        ):
            raise InputError(
                f"unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 30} GiB in all, or "
                f"{MAX_INDEX_BYTES >> 20} MiB of JSON"
            )
        saved = json.loads(archive.read(_INDEX))
        has_origins, content = saved["version"] != 1, migrate(saved)
        context = {"load_array": lambda name: _read_array(archive.read(name))}
        project = Project.model_validate(content["project"], context=context)
        if not has_origins:
            project = _without_origins(project)
        results = {}
        for key, kept in content["results"].items():
            slot = SLOTS[key]
            results[key] = Stamped(
                result=slot.kind.model_validate(kept["result"], context=context),
                stamp="" if kept["stale"] else slot.stamp(project),
            )
        return project.replace(results=results)


def _without_origins(project: Project) -> Project:
    """A project of format 1. What its plan rested on then does not make it a draft now."""
    names = data_names(project)
    if project.rig.match == "mean-corrected":
        names += [f"targets.{each}:strength" for each in DIRECTIONS if project.targets.given(each)]
    return project.with_origins(dict.fromkeys(names, Origin(kind="unrecorded")))


def _read_array(data: bytes) -> np.ndarray:
    """A view of the member's own bytes, so a false header cannot claim memory."""
    stream = io.BytesIO(data)
    np.lib.format.read_magic(stream)
    shape, by_column, dtype = np.lib.format.read_array_header_1_0(stream)
    values = np.frombuffer(data, dtype, offset=stream.tell())
    return values.reshape(shape, order="F" if by_column else "C")


@contextmanager
def _reporting_damage(path: str | Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, file=path, place=error.place) from error
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", file=path) from error
    except _DAMAGE as error:
        detail = f"{error} is missing or unknown" if isinstance(error, KeyError) else error
        raise InputError(
            f"is damaged, or is not a Spanwise project ({detail}). It has not been changed.",
            file=path,
        ) from error
