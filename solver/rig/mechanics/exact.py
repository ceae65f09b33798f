"""The steady resonance of one layout on the geometrically exact beam (docs/theory/beam.md)."""

from typing import NamedTuple

import numpy as np

from solver.blade.exact.periodic import Cycle, Phasors, half_range, harmonics_of, sampled
from solver.blade.exact.state import Points
from solver.blade.modes import ModeKind
from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.rig.mechanics.exact_drive import Amplitudes, ExactDrive
from solver.rig.mechanics.mounted_rod import MountedRod, mounted_rod
from solver.rig.mechanics.reduced_blade import StandModel
from solver.rig.mechanics.resonance import HarmonicResponse, LayoutBatch

HISTORY_INSTANTS = 72
_HIGHEST_MODE = 6.0
"""Other modes are listed up to this multiple of the faster drive."""


class ExactResonance(NamedTuple):
    """One layout's test, in SI. A moment axis is flap or edge; torsion is positive to feather.

    `motions` are as the linear model gives them for a batch of one. In a single-axis or 1:1 test
    their moments are half ranges, with every harmonic. At 1:2 they are the amplitudes at each
    motion's own frequency. Their `coordinates` are the linear model's, at the exact amplitude.
    """

    motions: dict[int, HarmonicResponse]
    half_range: Floats  # moment axis, station: of all motions and harmonics together
    peak: Floats  # moment axis, station: the largest size in a cycle, with the weight
    mean: Floats  # moment axis, station: from the weight, at rest
    torsion: Floats  # station: half the range, about the elastic centre
    mean_torsion: Floats  # station
    tip_twist: float | None  # half the range; None if the blade has no torsional stiffness
    rest: Floats  # station, rig axis: the sagged axis, with its prebend
    sag: float  # of the tip, along the vertical rig axis
    sweep: Floats  # station, rig axis: half the range of the axis's motion
    drift: Floats  # station, rig axis: from `rest` to the middle of that range
    higher_modes: tuple[tuple[float, ModeKind], ...]  # [Hz]: the modes that are not tested
    history: Floats  # moment axis, station, instant: one cycle of the slower motion


def exact_mean(
    blade: Blade,
    mounting: StandModel,
    down: tuple[int, int],
    tilt: float,
    batch: LayoutBatch,
    stations: Floats,
) -> Floats:
    """(moment axis, station) [N m]: the moments of the weight on the sagged blade."""
    mounted = mounted_rod(blade, mounting, down, tilt, batch)
    return mounted.stations(stations).moments(mounted.sagged.rest)[0, :2] * (stations < batch.cut)


def exact_resonance(
    blade: Blade,
    mounting: StandModel,
    down: tuple[int, int],
    tilt: float,
    batch: LayoutBatch,
    stations: Floats,
    start: dict[int, HarmonicResponse],
    ratio: int,
    phase: float,
    required: Floats,
    tip: Floats,
    force: float | None = None,
) -> ExactResonance:
    """Finish the linear response `start` of a batch of one layout, on the uncut `blade`.

    Each axis runs at the exciter `force` [N] if that is given; or else at its `tip` (rig axis,)
    amplitude [m]; or where that is 0, at the lowest amplitude that gives the `required` (moment
    axis, station) moments. `ratio` and `phase` are as in `LoadedBlade.resonate`. Raises
    `SolveError` if no steady motion is found.
    """
    mounted = mounted_rod(blade, mounting, down, tilt, batch)
    axes, on_blade = sorted(start), stations < batch.cut[0]
    goal = Amplitudes(stations, required * on_blade, tip, force)
    # Without an exciter for each, two motions are not locked together: each is its own free mode.
    locked = batch.share[:, axes].any(axis=0).all()
    modes = mounted.tested_modes({axis: start[axis].natural[0] for axis in axes}, ratio)
    drives = [
        ExactDrive(mounted, batch.share, {axis: modes[axis] for axis in group}, ratio, phase)
        for group in ([axes] if locked else [[axis] for axis in axes])
    ]
    sections, axis_points = mounted.stations(stations), _on_axis(mounted, stations)
    rest = mounted.sagged.rest
    mean = sections.moments(rest)[0] * on_blade
    at_rest = axis_points.places(rest.poses)[0] @ mounted.directions.T
    motions: dict[int, HarmonicResponse] = {}
    parts = []
    for drive in drives:
        cycle = drive.run(goal, start)
        moments = harmonics_of(sections.moments(cycle.state) * on_blade - mean)
        motions |= drive.responses(cycle, moments[:, :2], goal, start)
        moved = axis_points.places(cycle.state.poses) @ mounted.directions.T - at_rest
        parts.append((moments, harmonics_of(moved), _twist(cycle)))
    moments, moved, twist = (_together(each, ratio, phase) for each in zip(*parts, strict=True))
    loads, places = sampled(moments), sampled(moved)
    ranges = np.ptp(loads, axis=0) / 2
    fastest = max(float(each.omega[0]) for each in motions.values())
    return ExactResonance(
        motions,
        half_range=ranges[:2],
        peak=np.abs(loads + mean).max(axis=0)[:2],
        mean=mean[:2],
        torsion=ranges[2],
        mean_torsion=mean[2],
        tip_twist=float(half_range(twist)) if blade.has_torsion else None,
        rest=at_rest,
        sag=_sag(mounted, down[0]),
        sweep=np.ptp(places, axis=0) / 2,
        drift=(places.max(axis=0) + places.min(axis=0)) / 2,
        higher_modes=mounted.other_modes(list(modes.values()), _HIGHEST_MODE * fastest),
        history=np.moveaxis(sampled(moments, HISTORY_INSTANTS) + mean, 0, -1)[:2],
    )


def _on_axis(mounted: MountedRod, stations: Floats) -> Points:
    return Points.on_axis(mounted.rod, np.minimum(stations, mounted.rod.edges[-1]))


def _sag(mounted: MountedRod, vertical: int) -> float:
    tip, sagged = mounted.rod.edges[-1:], mounted.sagged
    moved = sagged.tip.places(sagged.rest.poses)[0, 0] - mounted.rod.axis.centre(tip)[0]
    return float(abs(moved @ mounted.directions[vertical]))


def _twist(cycle: Cycle) -> Phasors:
    return harmonics_of(cycle.state.twist())


def _together(parts: tuple[Phasors, ...], ratio: int, phase: float) -> Phasors:
    """The harmonics of one solve; or of separate flap and edge motions, as if locked."""
    if len(parts) == 1:
        return parts[0]
    flap, edge = parts
    total = np.zeros((ratio * len(edge), *edge.shape[1:]), complex)
    total[::ratio] = (edge.T * np.exp(1j * phase * np.arange(len(edge)))).T
    total[: len(flap)] += flap
    return total
