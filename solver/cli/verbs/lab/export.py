"""`spanwise export`"""

from argparse import ArgumentParser

from solver.cli.verb import Call, Outcome
from solver.studies.blade.export import FORMS, export_blade, form_of


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--out", required=True, metavar="FILE", help=".csv, .xlsx, .tsv or .dat")
    parser.add_argument(
        "--format",
        choices=FORMS,
        help="default: elastodyn for .dat, otherwise table; use elastodyn-4 up to OpenFAST 4",
    )


def run(call: Call) -> Outcome:
    path, project = call.args.out, call.project
    form = call.args.format or form_of(path)
    notes = export_blade(project, path, form)
    return Outcome({"file": path, "format": form}, f"Wrote {path} ({form}).", notes)
