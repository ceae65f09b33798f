"""Counted time series, weighted over a Weibull climate and a design life."""

from collections.abc import Sequence

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.modes import Direction
from solver.core.errors import InputError
from solver.core.model import Model, Result
from solver.core.units import format_quantity
from solver.fatigue.cycles import Cycles, join_cycles
from solver.fatigue.directional import DirectionalLoads
from solver.fatigue.settings import LifeSettings
from solver.fatigue.spectrum import LoadRecord, Spectrum
from solver.wind.settings import Climate

_SAME_BIN = 0.4  # Of the bin width: runs at one nominal speed differ a little in their means.
_ENOUGH_COVER = 0.9


class WindBin(Model):
    """`time` is the seconds of the life in the bin; `damage` its share at the first station."""

    speed: float
    low: float
    high: float
    records: int
    time: float
    damage: dict[Direction, float]


class LifetimeLoads(Result):
    """Simulated loads record their `seed`, and stay valid when the project's seed changes."""

    source: str
    seed: int | None = None
    exponents: dict[Direction, float]  # The S-N slopes used for the bins' shares of the damage.
    bins: tuple[WindBin, ...]
    spectra: dict[Direction, Spectrum]
    directional: DirectionalLoads | None = None


def weight_records(
    records: Sequence[LoadRecord],
    climate: Climate,
    life: LifeSettings,
    exponents: dict[Direction, float],
    operating: tuple[float, float],
    origin: str,
) -> LifetimeLoads:
    """Scale each wind bin's cycle counts to the time spent in that bin over the design life.

    The bin from U1 to U2 lasts T = life * availability * (exp(-(U1/c)^k) - exp(-(U2/c)^k)) seconds,
    with Weibull shape k and scale c. Its counts are multiplied by T over the total duration of its
    records (docs/theory/fatigue.md). `operating` is the cut-in and cut-out wind in m/s, which the
    bins are checked against.
    """
    groups = _by_wind(records, life.bin_width)
    speeds = np.array([np.mean([record.wind_speed for record in group]) for group in groups])
    edges = _edges(speeds, life.bin_width)
    times = -np.diff(climate.exceedance(edges)) * life.design_life * life.availability
    spectra: dict[Direction, Spectrum] = {}
    damage: dict[Direction, np.ndarray] = {}
    for direction in DIRECTIONS:
        if any(record.spectrum(direction) for record in records):
            _check_stations(records, direction)
            m = exponents[direction]
            parts = [
                _scaled_to_time(*pair, direction, m) for pair in zip(groups, times, strict=True)
            ]
            spectra[direction] = _summed(parts, [1.0] * len(parts), m)
            sizes = np.array([part.stations()[0].equivalent_range(m, 1.0) for part in parts])
            shares = (sizes / (sizes.max() or 1)) ** m
            damage[direction] = shares / (shares.sum() or 1)
    bins = tuple(
        WindBin(
            speed=speeds[at],
            low=edges[at],
            high=edges[at + 1],
            records=len(group),
            time=times[at],
            damage={direction: shares[at] for direction, shares in damage.items()},
        )
        for at, group in enumerate(groups)
    )
    source = (
        f"{len(records)} {origin} time series at {len(bins)} wind speed{'s' * (len(bins) > 1)}, "
        f"over {format_quantity(life.design_life, 'years')} at {life.availability:.0%} "
        f"availability, Weibull shape {climate.shape:g} and scale {climate.scale:g} m/s"
    )
    own = dict.fromkeys(warning for record in records for warning in record.warnings)
    warnings = (*_cover_warnings(bins, climate, life, operating), *own)
    return LifetimeLoads(
        source=source,
        exponents=exponents,
        bins=bins,
        spectra=spectra,
        directional=_by_direction(groups, times),
        warnings=warnings,
    )


def _by_direction(groups: list[list[LoadRecord]], times: np.ndarray) -> DirectionalLoads | None:
    """None unless every record was counted by direction."""
    parts, repeats = [], []
    for group, time in zip(groups, times, strict=True):
        parts += [record.directional for record in group if record.directional]
        repeats += [time / sum(record.duration for record in group)] * len(group)
    return DirectionalLoads.summed(parts, repeats) if len(parts) == len(repeats) else None


def _by_wind(records: Sequence[LoadRecord], width: float) -> list[list[LoadRecord]]:
    groups: list[list[LoadRecord]] = []
    for record in sorted(records, key=lambda each: each.wind_speed):
        if not groups or record.wind_speed - groups[-1][0].wind_speed > _SAME_BIN * width:
            groups.append([])
        groups[-1].append(record)
    return groups


def _edges(speeds: np.ndarray, width: float) -> np.ndarray:
    gaps = np.minimum(np.diff(speeds), width) if speeds.size > 1 else np.array([width])
    middles = (speeds[1:] + speeds[:-1]) / 2
    return np.hstack([max(speeds[0] - gaps[0] / 2, 0), middles, speeds[-1] + gaps[-1] / 2])


def _check_stations(records: Sequence[LoadRecord], direction: Direction) -> None:
    parts = (record.spectrum(direction) for record in records)
    listed = [part.position.tolist() if part else None for part in parts]
    for record, stations in zip(records, listed, strict=True):
        if stations != listed[0]:
            cause = f"its {direction} stations differ from those of {records[0].name}"
            raise InputError(f"{cause}; every series needs the same ones", file=record.name)


def _scaled_to_time(
    group: list[LoadRecord], time: float, direction: Direction, m: float
) -> Spectrum:
    parts = [part for record in group if (part := record.spectrum(direction))]
    return _summed(parts, [time / sum(record.duration for record in group)] * len(parts), m)


def _summed(parts: list[Spectrum], repeats: list[float], exponent: float) -> Spectrum:
    stations = [
        join_cycles(map(Cycles.repeated, station, repeats)).condensed(exponent)
        for station in zip(*(part.stations() for part in parts), strict=True)
    ]
    return Spectrum.of(parts[0].position, stations)


def _cover_warnings(
    bins: Sequence[WindBin], climate: Climate, life: LifeSettings, operating: tuple[float, float]
) -> tuple[str, ...]:
    found = []
    low, high = bins[0].low, bins[-1].high
    inside = -np.diff(climate.exceedance(np.clip([low, high], *operating)))[0]
    running = -np.diff(climate.exceedance(np.array(operating)))[0]
    if inside < _ENOUGH_COVER * running or high < operating[1] - life.bin_width:
        found.append(
            f"The series cover wind speeds from {low:.3g} to {high:.3g} m/s only, which is "
            f"{inside / (running or 1):.0%} of the operating time. No damage is counted for other "
            "wind speeds, so the targets are too low for the whole design life."
        )
    widest = max(bins, key=lambda each: each.high - each.low)
    if widest.high - widest.low > 1.5 * life.bin_width:
        found.append(
            f"The series at {widest.speed:.3g} m/s represent all winds from {widest.low:.3g} to "
            f"{widest.high:.3g} m/s; add series between them."
        )
    return tuple(found)
