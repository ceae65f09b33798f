"""Opening whatever the user names: an example, a project, or a file to import."""

from dataclasses import dataclass
from pathlib import Path

from solver.core.files_read import files_read
from solver.formats.imported import Imported
from solver.formats.options import NO_OPTIONS, ImportOptions
from solver.project.project import Project
from solver.project.storage import is_project_file, load_project
from solver.studies.examples.catalogue import EXAMPLE_PREFIX, load_example


@dataclass(frozen=True)
class Opened:
    """`imported` is the account of a file that was not a project."""

    project: Project
    warnings: tuple[str, ...] = ()
    imported: Imported | None = None

    @property
    def account(self) -> list[str]:
        """What was read, assumed and missing, a line each, apart from the warnings."""
        parts = self.imported.account if self.imported else {}
        pairs = ((title, line) for title, lines in parts.items() for line in lines)
        return [f"{title}: {line}" for title, line in pairs if line not in self.warnings]


def open_source(source: str | Path, options: ImportOptions = NO_OPTIONS) -> Opened:
    """Open an example or a saved project, or import a file as a new project.

    `import_into` adds a further file, such as the targets, to a project.

    Parameters
    ----------
    source : str or Path
        "example:NAME", such as "example:nrel-5mw"; or the path of a `.spanwise` file; or the path
        of a file to import, such as a section table (CSV or XLSX) or an OpenFAST, windIO, HAWC2,
        BModes or QBlade file (see docs/formats.md).
    options : ImportOptions, optional
        Information that the file lacks. For an example or a saved project, only `hub_radius`
        changes the project.

    Returns
    -------
    Opened
        `project` is the `Project`, and `warnings` is a tuple of sentences. For an imported file,
        `account` lists what was read, what was assumed and what is missing.

    Raises
    ------
    InputError
        If the example does not exist, or the file cannot be read, is not recognised or contains
        invalid data. If the file is ambiguous, the message names the flag, and so the field of
        `ImportOptions`, that resolves it.
    """
    source = str(source)
    if source.startswith(EXAMPLE_PREFIX):
        project = load_example(source.removeprefix(EXAMPLE_PREFIX))
    elif is_project_file(source):
        project = load_project(source)
    else:
        found = _read(source, options, None)
        return Opened(found.as_project(), tuple(found.warnings), found)
    if options.hub_radius is not None:
        project = project.stated({"turbine.hub_radius": options.hub_radius})
    blade, length = project.blade, options.length
    if blade is not None and length is not None and abs(length / blade.length - 1) > 1e-3:
        unused = f"The blade is {blade.length:g} m long, so the given {length:g} m is not used."
        return Opened(project, (unused,))
    return Opened(project)


def import_into(project: Project, path: str | Path, options: ImportOptions = NO_OPTIONS) -> Opened:
    """Import a file, such as targets or a layout, into a project.

    Unlike values that are copied from another project, these keep their source file and their
    assumptions.

    Parameters
    ----------
    project : Project
        It gives the blade's length and hub radius, and is not modified.
    path : str or Path
        A file that `open_source` would import.
    options : ImportOptions, optional
        Information that the file lacks.

    Returns
    -------
    Opened
        As from `open_source`, with the changed `project`.

    Raises
    ------
    InputError
        As for `open_source`.
    """
    found = _read(str(path), options, project)
    return Opened(found.apply(project), tuple(found.warnings), found)


def _read(source: str, options: ImportOptions, project: Project | None) -> Imported:
    from solver.formats.sources import read_source  # Projects open without the readers.

    with files_read() as files:
        found = read_source(source, options, project)
    found.note_files(files)
    return found
