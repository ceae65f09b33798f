"""Reading what is new in the logger's folder. Nothing is ever written there."""

import os
import re
import time
from contextlib import suppress
from fnmatch import fnmatch
from pathlib import Path

from solver.core.errors import InputError
from solver.core.files import failure_cause
from solver.core.progress import Progress
from solver.fatigue.running.models import LeftOutFile, LogFile
from solver.fatigue.running.settings import LogFolder
from solver.formats import registry
from solver.studies.measurements.log_book import LogBook, file_state

_STILL_OPEN = 600.0  # Seconds since a file changed, within which the logger may be writing it.


def logs_in(folder: LogFolder) -> list[Path]:
    """Those of its subfolders too, with `log2` before `log10`."""
    if folder.path is None:
        raise InputError("no logger's folder has been chosen")
    try:
        os.listdir(folder.path)
    except OSError as error:
        raise InputError(
            f"cannot be read as a folder: {error.strerror}", file=folder.path
        ) from None
    pattern, suffixes = folder.pattern.casefold() or "*", registry.suffixes_of("log")
    found = []
    for above, inner, names in os.walk(folder.path):
        inner[:] = [name for name in inner if not name.startswith((".", "$"))]
        for name in names:
            is_log = pattern != "*" or name.lower().endswith(suffixes)
            if is_log and fnmatch(name.casefold(), pattern) and not name.startswith((".", "~$")):
                found.append(Path(above, name))
    return sorted(found, key=lambda p: re.sub(r"\d+", lambda n: n[0].zfill(30), str(p).casefold()))


def read_folder(book: LogBook, folder: LogFolder, progress: Progress) -> None:
    """A file that cannot be read is listed as left out, and tried again the next time."""
    states, known = [], book.files
    for path in logs_in(folder):
        with suppress(InputError):  # It has just been moved away.
            states.append(file_state(path))
    present = {state.path for state in states}
    book.left_out = {k: v for k, v in book.left_out.items() if k in present or not v.failed}
    newest = max(states, key=lambda state: state.modified, default=None)
    growing = {s.path for s in states if s is newest or time.time() - s.modified < _STILL_OPEN}
    changed = []
    for state in states:
        old = known.get(state.path)
        if old is None or (old.size, old.modified) != (state.size, state.modified):
            changed.append(state)
        elif not old.settled and any(old in log.files for log in book.logs):
            with suppress(InputError):
                book.seal(old)
    starts = {state.path: _start(book, state) for state in changed}
    # Of a file and its copy, the one with the shorter name is likely to be the original.
    changed.sort(key=lambda s: (starts[s.path], len(s.name) * bool(starts[s.path])))
    total, done = sum(state.size for state in changed) or 1, 0
    for state in changed:
        part = progress.part(done / total, (done := done + state.size) / total)
        try:
            book.add(Path(state.path), part, growing=state.path in growing)
        except (InputError, OSError) as error:
            reason = (
                f"{state.name} is not counted{' yet' * (state is newest)}: {_cause(error, state)}."
            )
            book.left_out[state.path] = LeftOutFile(file=state, reason=reason, failed=True)


def _start(book: LogBook, state: LogFile) -> float:
    """Undated files keep the order of their names."""
    try:
        return book.open(Path(state.path), growing=True).start or 0.0
    except (InputError, OSError):
        return 0.0


def _cause(error: InputError | OSError, state: LogFile) -> str:
    if isinstance(error, OSError):
        return failure_cause(error, state.path)
    cause = re.sub(r"^(?=(is|has|holds|contains|cannot|must|ends)\b)", "it ", error.cause)
    return f"{error.place}: {cause}" if error.place else cause
