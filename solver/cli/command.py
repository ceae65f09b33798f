"""Running one verb: parse, compute, print, save."""

import json
import sys
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from solver.cli.assumptions import add_assumption_flags, assumption_sentences, with_confirmations
from solver.cli.catalogue import VERBS, module_of
from solver.cli.flags.files import expand_inputs, output_paths
from solver.cli.flags.overrides import override, whole_number
from solver.cli.flags.reading import add_import_flags
from solver.cli.outputs import OutputFiles, OverwritesInput
from solver.cli.progress import TerminalProgress
from solver.cli.status import BAD_INPUT, FAILED_SOLVE, INTERRUPTED, fail
from solver.cli.verb import Call, Outcome, PdfWriter
from solver.core.errors import Cancelled, InputError, SolveError
from solver.core.files import failure_cause
from solver.core.parallel import worker_count
from solver.formats.models.references import substitutions
from solver.project.project import Project
from solver.project.storage import save_project

_ARITHMETIC = (
    "A step of the calculation overflowed or divided by zero. Check the results, and look for an "
    "input that is zero or extreme."
)


def run_verb(words: Sequence[str], write_pdf: PdfWriter) -> int:
    """Run `VERB SOURCE [flags]` and return the exit status."""
    name, *rest = words
    verb = import_module(module_of(name))
    parser = _parser(name, verb)
    try:
        args = parser.parse_args(rest)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        outputs = OutputFiles(name, output_paths(parser, args), expand_inputs(parser, args))
        return _run(verb, args, outputs, write_pdf)
    except OverwritesInput as error:
        return fail(str(error), BAD_INPUT)
    except InputError as error:
        where = "" if error.file or str(error).startswith("--") else f"{args.source}: "
        return fail(f"{where}{error}", BAD_INPUT)
    except OSError as error:  # A file or a share that fails in the middle of a read.
        path = error.filename or args.source
        return fail(f"{path}: {failure_cause(error, path)}", BAD_INPUT)
    except SolveError as error:
        return fail(f"{args.source}: {error}", FAILED_SOLVE)
    except (Cancelled, KeyboardInterrupt):
        return fail("stopped", INTERRUPTED)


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


def _run(verb: ModuleType, args: Namespace, outputs: OutputFiles, write_pdf: PdfWriter) -> int:
    worker_count(args.workers)
    with outputs.guarded():
        outcome, project, notes = _compute(verb, args, write_pdf)
    for warning in notes:
        print(f"warning: {warning}", file=sys.stderr)
    failures = outputs.write()
    # A result is printed even if a write fails, unless it only announces the file.
    announced = [value for value in outcome.data.values() if isinstance(value, str)]
    if not any(error.file in announced for error in failures):
        print(_json(outcome, project, notes, args.verb) if args.json else outcome.text)
    if args.save:
        try:
            save_project(project, args.save)
        except InputError as error:
            failures.append(error)
    for failure in failures:
        fail(str(failure), BAD_INPUT)
    return BAD_INPUT if failures else outcome.status


def _compute(
    verb: ModuleType, args: Namespace, write_pdf: PdfWriter
) -> tuple[Outcome, Project, list[str]]:
    """The verb's outcome, the project to save, and the warnings."""
    with (
        TerminalProgress(sys.stderr) as progress,
        warnings.catch_warnings(record=True) as raised,
        substitutions() as substituted,
    ):
        call = Call(args, progress, write_pdf)
        outcome: Outcome = verb.run(call)
        project = with_confirmations(outcome.project or call.project, args)
    arithmetic = [_ARITHMETIC for each in raised if issubclass(each.category, RuntimeWarning)]
    notes = [*call.warnings, *substituted, *outcome.warnings, *arithmetic]
    return outcome, project, list(dict.fromkeys(notes))


def _json(outcome: Outcome, project: Project, notes: list[str], verb: str) -> str:
    data = {"assumptions": assumption_sentences(project, verb)} | outcome.data | {"warnings": notes}
    return json.dumps(data, default=_plain, allow_nan=False)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")
