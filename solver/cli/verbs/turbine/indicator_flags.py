"""The flags and the output that `assess` and `gearbox` share."""

from argparse import ArgumentParser
from typing import Any

from solver.cli.flags.overrides import override
from solver.cli.verb import Call
from solver.cli.verbs.turbine.sea_flags import add_sea_flags, sea_project
from solver.cli.verbs.turbine.wind_flags import add_wind_flags, wind_project
from solver.core.errors import InputError
from solver.core.units import YEAR
from solver.offshore.gearbox.results import GearboxResult
from solver.project.project import Project


def add_condition_flags(parser: ArgumentParser) -> None:
    add_wind_flags(parser)
    override(parser, "--climate", "assessment.winds", const="climate")
    add_sea_flags(parser)


def condition_project(call: Call) -> Project:
    project = sea_project(call, wind_project(call))
    if call.args.wind is None and call.args.wind_file is None:
        return project
    if call.args.climate:
        raise InputError("sets the winds: leave out --wind and --wind-file", place="--climate")
    return project.updated({"assessment.winds": "mean"})


def gearbox_data(result: GearboxResult) -> dict[str, Any]:
    return {
        "load_sharing": {stage.name: stage.load_sharing for stage in result.stages},
        "gears": [
            {
                "name": gear.name,
                "bending_stress_mpa": gear.bending_stress / 1e6,
                "contact_stress_mpa": gear.contact_stress / 1e6,
                "bending_reliability": gear.bending_reliability,
                "contact_reliability": gear.contact_reliability,
            }
            for gear in result.gears
        ],
        "bearings": [
            {
                "name": bearing.name,
                "load_kn": bearing.load / 1e3,
                "life_years": bearing.life / YEAR,
                "reliability": bearing.reliability,
            }
            for bearing in result.bearings
        ],
        "reliability": {
            "age_years": result.age / YEAR,
            "bearing": result.bearing_reliability,
            "bending": result.bending_reliability,
            "contact": result.contact_reliability,
        },
    }
