"""A time series' bending moments in N m, in our sense and about the project's axes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from solver.core.units import DEGREE
from solver.fatigue.spectrum import LoadChannel
from solver.formats.options import ImportOptions
from solver.formats.series.blocks import SampleBlock
from solver.formats.series.channel_map import channel_scale, moment_in, other_moment
from solver.formats.series.series_file import SeriesFile, distinct
from solver.formats.tables.quantities import MOMENT, SPEED
from solver.project.project import Project

AXES_TEXT = {"root": "the untwisted blade axes", "section": "each section's twisted axes"}
_NEGLIGIBLE_TWIST = 0.25 * DEGREE

_Sum = dict[str, float]
"""The weight of each of the file's channels."""


def as_recorded(series_file: SeriesFile, channel: LoadChannel) -> LoadChannel:
    """With the axes and the sign that the full name implies, of which a map may give only part."""
    said = moment_in(series_file.names[series_file.index(channel.name)])
    sign = said.sign if said.sign != moment_in(channel.name).sign else channel.sign
    return channel.replace(sign=sign, axes=channel.axes or said.axes)


def design_moments(
    project: Project,
    series_file: SeriesFile,
    channels: Sequence[LoadChannel],
    wind: str | None,
    options: ImportOptions,
) -> SeriesFile:
    """A channel for each of `channels`, and then the `wind` in m/s."""
    sums = [_turned(project, series_file, each, channels, options) for each in channels]
    names, units = [each.name for each in channels], ["N m"] * len(channels)
    if wind:
        sums.append({wind: channel_scale(series_file, wind, SPEED)})
        names, units = [*names, wind], [*units, "m/s"]

    def read(chosen: Sequence[int]) -> Iterator[SampleBlock]:
        needed = list(dict.fromkeys(name for at in chosen for name in sums[at]))
        for block in series_file.blocks(needed):
            columns = dict(zip(needed, block.values.T, strict=True))
            parts = [sum(w * columns[name] for name, w in sums[at].items()) for at in chosen]
            yield block._replace(values=np.column_stack(parts))

    own = [series_file.index(name) for name in names]
    clocks = tuple(series_file.clocks[at] for at in own) if series_file.clocks else ()
    return replace(
        series_file,
        names=distinct(names),
        units=tuple(units),
        read=read,
        seek=None,
        clocks=clocks,
        checked=True,
    )


def _turned(
    project: Project,
    series_file: SeriesFile,
    channel: LoadChannel,
    channels: Sequence[LoadChannel],
    options: ImportOptions,
) -> _Sum:
    """Turning by the twist takes both bending moments of the section."""

    def weight(each: LoadChannel) -> float:
        return each.sign * channel_scale(series_file, each.name, MOMENT, options)

    wanted, unturned = project.rig.moment_axes, {channel.name: weight(channel)}
    if channel.axes in (None, wanted):
        return unturned
    if channel.axes == "rotor":
        cause = "is about axes that do not turn with the blade's pitch, and is used as it is"
        series_file.warn(f'"{channel.name}" {cause}. It mixes flap and edge at high pitch.')
        return unturned
    twist, other = _twist(project, channel.position), _partner(series_file, channel, channels)
    if twist is not None and abs(twist) < _NEGLIGIBLE_TWIST and other is None:
        return unturned
    if twist is None or other is None:
        lack = (
            "the blade has no twist" if twist is None else "the section's other moment is not given"
        )
        series_file.warn(
            f'"{channel.name}" is about {AXES_TEXT[channel.axes]}, but the rig is planned about '
            f"{AXES_TEXT[wanted]}. It is not turned, as {lack}. Supply that, or change the rig's "
            "setting Moments about."
        )
        return unturned
    angle = twist * (1 if wanted == "section" else -1) * (1 if channel.direction == "flap" else -1)
    return {
        channel.name: weight(channel) * math.cos(angle),
        other.name: weight(other) * math.sin(angle),
    }


def _twist(project: Project, position: float) -> float | None:
    if project.blade is not None and project.blade.twist is not None:
        return float(project.blade.at("twist", np.array([position]))[0])
    aero = project.aero
    return None if aero is None else float(np.interp(position, aero.position, aero.twist))


def _partner(
    series_file: SeriesFile, channel: LoadChannel, channels: Sequence[LoadChannel]
) -> LoadChannel | None:
    """The other moment at the same place and about the same axes, from the map or the file."""
    for each in channels:
        if each.direction != channel.direction and (each.position, each.axes) == (
            channel.position,
            channel.axes,
        ):
            return each
    full = series_file.names[series_file.index(channel.name)]
    if (name := other_moment(full, series_file.names)) is None:
        return None
    # A map that reverses one moment is taken to reverse the other too.
    sign = moment_in(name).sign * moment_in(full).sign * channel.sign
    return channel.replace(name=name, sign=sign)
