"""The `spanwise` command: the window without a verb, headless with one."""

import os
import sys
from collections.abc import Sequence
from typing import Any

from solver.cli.catalogue import VERBS
from solver.cli.status import BAD_INPUT, fail
from solver.cli.streams import with_standard_streams
from solver.core.version import VERSION
from solver.formats.registry import formats_text


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    # Jobs use their own threads; a multithreaded BLAS would compete with them for cores.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    first = words[0] if words else ""
    if first in VERBS or not all(map(_is_source, words)):
        return with_standard_streams(lambda: _headless(words))
    from gui.launch import launch

    return launch(words)


def _is_source(word: str) -> bool:
    return word.startswith("example:") or os.path.exists(word)


def usage() -> str:
    verbs = "\n".join(f"  {name:<13}{purpose}" for name, purpose in VERBS.items())
    return (
        "usage: spanwise [FILE ...]                    open the window\n"
        "       spanwise VERB SOURCE [flags] [--json]  run without a display\n"
        "       spanwise --compile                     compile the solver before first use\n\n"
        "SOURCE is a .spanwise project, example:NAME, or a blade or data file.\n"
        f"`spanwise VERB --help` lists a verb's flags.\n\n{verbs}\n\n"
        f"These formats are read:\n\n{formats_text()}"
    )


def _headless(words: list[str]) -> int:
    first = words[0]
    if first in VERBS:
        from solver.cli.command import run_verb

        return run_verb(words, _write_pdf)
    if first in ("-h", "--help"):
        print(usage())
    elif first == "--version":
        print(f"Spanwise {VERSION}")
    elif first == "--compile":
        from solver.studies.warm_up import warm_up

        warm_up()
    else:
        unknown = next((each for each in words if not _is_source(each)), first)
        return fail(f"{unknown}: no such verb or file\n\n{usage()}", BAD_INPUT)
    return 0


def _write_pdf(document: Any, path: Any) -> None:
    from gui.libraries import require_qt

    require_qt()
    from gui.pdf.writer import write_pdf

    write_pdf(document, path)


if __name__ == "__main__":
    sys.exit(main())
