"""Running one verb: parse, compute, print, save."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from solver.cli.assumptions import add_assumption_flags, assumption_sentences, with_confirmations
from solver.cli.catalogue import VERBS
from solver.cli.flags import override, whole_number
from solver.cli.import_flags import add_import_flags
from solver.cli.progress import TerminalProgress
from solver.cli.verb import Call, Outcome, PdfWriter
from solver.core.errors import Cancelled, InputError, SolveError
from solver.core.parallel import worker_count
from solver.project.storage import save_project

BAD_INPUT, FAILED_SOLVE, INTERRUPTED = 2, 3, 130


def run_verb(words: Sequence[str], write_pdf: PdfWriter) -> int:
    """Run `VERB SOURCE [flags]` and return the exit status."""
    name, *rest = words
    verb = import_module(f"solver.cli.verbs.{name.replace('-', '_')}")
    try:
        args = _parser(name, verb).parse_args(rest)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        return _run(verb, args, write_pdf)
    except InputError as error:
        where = "" if error.file or str(error).startswith("--") else f"{args.source}: "
        return _fail(f"{where}{error}", BAD_INPUT)
    except SolveError as error:
        return _fail(f"{args.source}: {error}", FAILED_SOLVE)
    except (Cancelled, KeyboardInterrupt):
        return _fail("stopped", INTERRUPTED)


def _parser(name: str, verb: ModuleType) -> ArgumentParser:
    parser = ArgumentParser(prog=f"spanwise {name}", description=VERBS[name], allow_abbrev=False)
    parser.add_argument("source", metavar="SOURCE", help="a project, example:NAME, or a data file")
    parser.set_defaults(verb=name)
    verb.add_flags(parser)
    add_import_flags(parser)
    add_assumption_flags(parser)
    override(parser, "--seed", "seed")
    parser.add_argument(
        "--workers", type=whole_number, metavar="N", help="thread count (default: one per core)"
    )
    parser.add_argument("--save", metavar="FILE.spanwise", help="save the inputs and the result")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    return parser


def _run(verb: ModuleType, args: Namespace, write_pdf: PdfWriter) -> int:
    worker_count(args.workers)
    with TerminalProgress(sys.stderr) as progress:
        call = Call(args, progress, write_pdf)
        outcome: Outcome = verb.run(call)
    project = with_confirmations(outcome.project or call.project, args)
    assumptions = assumption_sentences(project, args.verb)
    warnings = list(dict.fromkeys([*call.warnings, *outcome.warnings]))
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
    # Printed before saving, so that a save that fails does not lose a long run's answer.
    if args.json:
        print(
            json.dumps(
                {"assumptions": assumptions} | outcome.data | {"warnings": warnings},
                default=_plain,
                allow_nan=False,
            )
        )
    else:
        print(outcome.text)
    if args.save:
        save_project(project, args.save)
    return outcome.status


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def _fail(message: str, status: int) -> int:
    print(f"error: {message}", file=sys.stderr)
    return status
