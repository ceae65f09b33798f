"""The `spanwise` command: the window without a verb, headless with one."""

import os
import sys
from collections.abc import Sequence
from typing import Any

from solver.cli.catalogue import VERBS
from solver.core.version import VERSION
from solver.formats.registry import formats_text


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    # Jobs use their own threads; a multithreaded BLAS would compete with them for cores.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    first = words[0] if words else ""
    if first in ("-h", "--help"):
        print(usage())
        return 0
    if first == "--version":
        print(f"Spanwise {VERSION}")
        return 0
    if first in VERBS:
        return _headless(words)
    if first == "--compile":
        from solver.studies.warm_up import warm_up

        warm_up()
        return 0
    if len(words) > 1 or (first and not first.startswith("example:") and not os.path.exists(first)):
        print(f"error: {first}: no such verb or file\n\n{usage()}", file=sys.stderr)
        return 2
    from gui.launch import launch

    return launch(first or None)


def usage() -> str:
    verbs = "\n".join(f"  {name:<13}{purpose}" for name, purpose in VERBS.items())
    return (
        "usage: spanwise [FILE]                        open the window\n"
        "       spanwise VERB SOURCE [flags] [--json]  run without a display\n"
        "       spanwise --compile                     compile the solver before first use\n\n"
        "SOURCE is a .spanwise project, example:NAME, or a blade or data file.\n"
        f"`spanwise VERB --help` lists a verb's flags.\n\n{verbs}\n\n"
        f"These formats are read:\n\n{formats_text()}"
    )


def _headless(words: list[str]) -> int:
    from solver.cli.command import run_verb

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A Windows pipe may not take a blade's name.
            stream.reconfigure(errors="backslashreplace")
    try:
        return run_verb(words, _write_pdf)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _write_pdf(document: Any, path: Any) -> None:
    from gui.libraries import require_qt

    require_qt()
    from gui.pdf.writer import write_pdf

    write_pdf(document, path)


if __name__ == "__main__":
    sys.exit(main())
