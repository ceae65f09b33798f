"""The flags that set the wind, for every verb that uses it."""

from argparse import ArgumentParser
from pathlib import Path

from solver.cli.flags.overrides import override
from solver.cli.verb import Call
from solver.formats.series.wind_files import read_wind_file
from solver.project.project import Project
from solver.wind.settings import WindSettings

_TURBULENCE = ("normal", "extreme", "storm", "roughness", "intensity", "steady")
_SYNTHESIS_FLAGS = {"wind", "turbulence_class", "turbulence", "intensity", "spectrum"}
_SYNTHESIS_FLAGS |= {"coherence", "coherent"}
_PROFILE_AND_GRID_FLAGS = {"shear", "roughness", "grid", "time_step"}


def add_wind_flags(parser: ArgumentParser, *, records: bool = True) -> None:
    """`records` adds the flags that only a verb working on time histories can honour."""
    override(parser, "--wind", "wind.speed")
    override(
        parser,
        "--class",
        "wind.turbulence_class",
        dest="turbulence_class",
        type=str.upper,
        help="IEC turbulence class, with the IEC Kaimal spectrum and IEC coherence",
    )
    override(parser, "--shear", "wind.shear")
    override(parser, "--roughness", "wind.roughness")
    override(parser, "--turbulence", "wind.turbulence")
    override(parser, "--intensity", "wind.intensity")
    override(parser, "--spectrum", "wind.spectrum")
    override(parser, "--coherence", "wind.coherence")
    override(parser, "--coherent", "wind.coherent")
    override(parser, "--yaw", "wind.yaw_error")
    override(parser, "--upflow", "wind.upflow")
    override(parser, "--hub-height", "turbine.hub_height")
    override(parser, "--duration", "wind.duration")
    if records:
        override(parser, "--time-step", "wind.time_step")
        override(parser, "--grid", "wind.grid_points")
        parser.add_argument(
            "--wind-file", metavar="F", help="a TurbSim .bts field, or a table of hub wind speeds"
        )


def wind_project(call: Call) -> Project:
    """The call's project, with all that its wind flags imply."""
    given = {name for name, value in vars(call.args).items() if value is not None}
    wind = _with_implied_models(call.project.wind, given)
    describes_wind = bool(given & _SYNTHESIS_FLAGS)
    if "wind_file" in given:
        duration = wind.duration
        record, notes = read_wind_file(call.args.wind_file)
        call.warnings.extend(notes)
        wind = wind.with_record(record)
        if "duration" in given:
            wind = wind.replace(duration=duration)
        if describes_wind:
            call.warnings.append(
                "--wind-file sets the mean wind and the turbulence, and overrides their flags."
            )
    elif wind.imported and (describes_wind or given & _PROFILE_AND_GRID_FLAGS):
        call.warnings.append(
            f"The wind is synthesised from the flags; {wind.imported.name} is not used."
        )
        wind = wind.replace(imported=None)
    project = call.project.replace(wind=wind)
    if "wind_file" in given:
        return project.with_source("wind.imported", Path(call.args.wind_file))
    return project


def _with_implied_models(wind: WindSettings, given: set[str]) -> WindSettings:
    """A flag for a model's constant also chooses that model, unless another flag does."""
    implied: dict[str, str] = {}
    if "turbulence_class" in given:
        implied |= {"spectrum": "iec-kaimal", "coherence": "iec"}
        if wind.turbulence != "extreme":
            implied["turbulence"] = "normal"
    if "intensity" in given:
        implied["turbulence"] = "intensity"
    if given & {"shear", "roughness"}:
        implied["profile"] = "power" if "shear" in given else "log"
    return wind.replace(**{name: value for name, value in implied.items() if name not in given})
