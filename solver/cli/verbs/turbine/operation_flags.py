"""The flags that set how the rotor runs, for every verb that uses them."""

import math
from argparse import ArgumentParser

from solver.cli.flags.overrides import override
from solver.cli.verb import Call
from solver.core.errors import InputError
from solver.project.project import Project
from solver.studies.response.rotor import has_polars

_SAME_WIND = 0.02


def add_turbine_flags(parser: ArgumentParser) -> None:
    """The rotor's angles, and the ratings that set its schedule."""
    override(parser, "--tilt", "turbine.tilt")
    override(parser, "--cone", "turbine.cone")
    override(parser, "--rated-power", "turbine.rated_power")
    override(parser, "--rated-rpm", "turbine.rated_speed")
    override(parser, "--fine-pitch", "turbine.fine_pitch")


def add_rotor_flags(parser: ArgumentParser) -> None:
    """The operating point, the turbine's flags and the load model."""
    override(parser, "--rpm", "operation.rotor_speed")
    override(parser, "--pitch", "operation.pitch")
    add_turbine_flags(parser)
    override(parser, "--load-model", "response.load_model")
    override(parser, "--drag", "response.drag_coefficient")


def add_operation_flags(parser: ArgumentParser, *, controlled: bool = True) -> None:
    """The rotor's flags, and those of a flexible blade."""
    add_rotor_flags(parser)
    override(parser, "--azimuth", "operation.azimuth")
    override(parser, "--settling", "response.settling_time")
    override(parser, "--modes", "response.modes")
    override(parser, "--tip-node", "response.tip_node")
    if controlled:
        override(parser, "--controlled", "operation.mode", const="controlled")


def add_peak_flags(parser: ArgumentParser) -> None:
    """How the frequency domain finds an extreme."""
    override(parser, "--peak-factor", "response.peak_factor")
    parser.add_argument("--davenport", action="store_true", help="Davenport's peak factor")


def peak_project(call: Call, project: Project) -> Project:
    """`project`, with what the peak flags imply."""
    if not call.args.davenport:
        return project
    if call.args.peak_factor is not None:
        raise InputError("give one or the other", place="--peak-factor, --davenport")
    return project.updated({"response.peak_factor": None})


def operation_project(call: Call, project: Project) -> Project:
    """`project`, with all that the operation flags imply.

    The source's rotor speed and pitch belong to its own mean wind and ratings. With others, those
    that no flag gives follow the schedule.
    """
    given = {name for name, value in vars(call.args).items() if value is not None}
    held = given & {"rpm", "pitch"}
    if "controlled" in given and held:
        raise InputError(
            "the controller sets the rotor speed and the pitch: leave out --rpm and --pitch",
            place="--controlled",
        )
    if "drag" in given and "load_model" not in given:
        project = project.updated({"response.load_model": "drag"})
    operation = project.operation
    if "rpm" in given or (held and operation.mode == "controlled"):
        operation = operation.replace(mode="parked" if operation.rotor_speed == 0 else "fixed")
    moved = not math.isclose(project.wind.speed, call.source.wind.speed, rel_tol=_SAME_WIND)
    if operation.mode == "controlled" and "modes" in given:
        call.warnings.append("--modes is not used: a controlled turbine's blades have four modes.")
    rerated = given & {"rated_power", "rated_rpm", "fine_pitch"}
    if (moved or rerated) and not operation.is_parked and has_polars(project):
        fields = {"rpm": "rotor_speed", "pitch": "pitch"}
        operation = operation.replace(**{fields[flag]: None for flag in fields.keys() - held})
    return project.replace(operation=operation)
