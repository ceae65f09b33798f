"""`spanwise campaign`"""

from argparse import ArgumentParser

from solver.cli.flags.overrides import override
from solver.cli.text import table_text
from solver.cli.verb import Call, Outcome
from solver.core.errors import InputError
from solver.core.units import DAY, si_per
from solver.formats.table_writer import write_tables
from solver.presentation import campaign as shown
from solver.project import campaign
from solver.project.project import Project
from solver.studies.campaign.order import in_order
from solver.studies.campaign.schedule import schedule_campaign


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--order", nargs="+", metavar="NAME", help="put these tests first, in this order")
    add("--remove", action="append", default=[], metavar="NAME", help="remove a test (repeatable)")
    override(parser, "--start", "campaign.start", metavar="DATE")
    override(parser, "--preparation", "campaign.preparation")
    override(parser, "--static-duration", "campaign.static_duration")
    override(parser, "--fatigue-set-up", "campaign.fatigue_set_up")
    add("--out", metavar="F", help="write the schedule as a table")


def run(call: Call) -> Outcome:
    project, args = call.project, call.args
    for name in args.remove:
        project = _without(project, name)
    if args.order:
        try:
            project = in_order(project, args.order)
        except InputError as error:
            raise InputError(error.cause, place="--order") from error
    schedule = schedule_campaign(project, call.progress)
    table = shown.schedule_table(schedule)
    if args.out:
        write_tables([table], args.out)

    def scaled(value: float | None, size: float) -> float | None:
        return None if value is None else value / size

    data = {
        "duration_days": scaled(schedule.duration, DAY),
        "energy_kwh": scaled(schedule.energy, si_per("kWh")),
        "possible": not schedule.conflicts,
        "tests": [
            {
                "name": each.title,
                "kind": each.kind,
                "start": shown.day_of(schedule, each.start),
                "start_day": scaled(each.start, DAY),
                "duration_days": scaled(each.duration, DAY),
                "energy_kwh": scaled(each.energy, si_per("kWh")),
                "length_m": each.length,
                "width_m": each.width,
                "height_m": each.height,
                "problems": each.problems,
            }
            for each in schedule.tests
        ],
    }
    text = f"{shown.summary(schedule)}\n\n{table_text(table)}"
    return Outcome(data, text, (*schedule.conflicts, *schedule.warnings), project)


def _without(project: Project, name: str) -> Project:
    for at, test in enumerate(project.static.tests):
        if test.title.casefold() == name.strip().casefold():
            return project.replace(static=project.static.replace(chosen=at).without_chosen())
    try:
        return campaign.without_open_test(campaign.opened_by_name(project, name))
    except InputError as error:
        cause = f"{error.cause}, and no static test has that name"
        raise InputError(cause, place="--remove") from error
