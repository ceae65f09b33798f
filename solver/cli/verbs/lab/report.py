"""`spanwise report`"""

import base64
from argparse import ArgumentParser
from dataclasses import asdict

from solver.cli.flags.overrides import override
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.core.errors import InputError
from solver.formats.table_writer import SHEET_SUFFIXES, check_suffix, write_tables
from solver.formats.tables.text import read_bytes
from solver.project.campaign_record import campaign_assumptions, campaign_sources
from solver.project.report_settings import MAX_LOGO_BYTES
from solver.studies.campaign.report import assemble_report
from solver.studies.report.inputs import main_origins

_NAMES = {"plan": "test plan", "progress": "progress report", "final": "as-run report"}


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--out", metavar="F", help="a .pdf, .xlsx or .csv file (default: print)")
    parser.add_argument(
        "--kind",
        choices=list(_NAMES),
        default="plan",
        help="the test plan (default), or the running test's progress or final as-run report",
    )
    override(parser, "--direction", "rig.direction")
    for flag, name in (
        ("--lab", "lab"),
        ("--customer", "customer"),
        ("--number", "number"),
        ("--revision", "revision"),
    ):
        override(parser, flag, f"report.{name}")
    parser.add_argument("--logo", metavar="F", help="a PNG or JPEG picture")


def run(call: Call) -> Outcome:
    path, project = call.args.out, call.project
    suffix = path and check_suffix(path, (".pdf", *SHEET_SUFFIXES))
    if call.args.logo:
        logo = base64.b64encode(read_bytes(call.args.logo, MAX_LOGO_BYTES + 1)).decode()
        try:
            project = project.updated({"report.logo": logo})
        except InputError as error:
            raise InputError(error.cause, file=call.args.logo) from None
    kind, name = call.args.kind, _NAMES[call.args.kind]
    if kind == "plan":
        document = assemble_report(project, call.progress)
    else:
        from solver.studies.report.running_test import assemble_run_report  # Loads the readers.

        if call.args.direction:
            project = project.updated({"measurements.tested": call.args.direction})
        document = assemble_run_report(project, final=kind == "final")
    if suffix == ".pdf":
        call.write_pdf(document, path)
    elif suffix:
        write_tables(list(document.tables()), path)
    data = {
        "out": path,
        "valid": not document.objections,
        "sections": [section.title for section in document.sections],
        "sources": [{"name": s.name, "sha256": s.checksum} for s in campaign_sources(project)],
        "assumption_states": [asdict(each) for each in campaign_assumptions(project)],
        "origins": dict(main_origins(project)),
    }
    if path:
        text = f"Wrote {'a draft of ' * bool(document.objections)}the {name} to {path}."
    else:
        text = "\n\n".join(f"{table.title}\n{table_text(table)}" for table in document.tables())
    warnings = tuple(f"The {name} is not valid. {reason}" for reason in document.objections)
    return Outcome(data, text, (*warnings, *document.warnings), project)
