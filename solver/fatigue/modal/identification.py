"""What kind of test a record holds, and its modes (docs/theory/identification.md)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from solver.core.arrays import Floats
from solver.core.progress import SILENT, Progress
from solver.fatigue.modal.ambient import ambient_modes
from solver.fatigue.modal.bands import Band, bands_of, peak_frequencies
from solver.fatigue.modal.conditioning import bridged, clipped_in, spikes_in
from solver.fatigue.modal.damping import ModeInPull, combined, consistent, grouped_by_mode, modes_in
from solver.fatigue.modal.models import IdentifiedMode, ModalTestSettings, RecordKind
from solver.fatigue.modal.pulls import free_decays
from solver.fatigue.modal.sweep import is_sweep, sweep_modes

_BAND_REACH = np.log(1.3)
_MOST_DAMPING = 0.2
_MOST_WANDER = 0.04
_HARMONIC = 0.002


@dataclass(frozen=True)
class Identification:
    """`left_out` are the times of decays that contradict the others, and `harmonics` are in Hz."""

    kind: RecordKind
    modes: tuple[IdentifiedMode, ...] = ()
    spikes: int = 0
    clipped: int = 0
    left_out: tuple[tuple[float, float], ...] = ()
    harmonics: tuple[float, ...] = ()
    steady_frequency: float | None = None


def identify(
    values: Floats,
    step: float,
    settings: ModalTestSettings | None = None,
    gaps: np.ndarray | None = None,
    drive: Floats | None = None,
    progress: Progress = SILENT,
) -> Identification:
    """`values` and `drive` are `step` seconds apart; `gaps` flags the interpolated samples."""
    settings = settings or ModalTestSettings()
    gaps = np.zeros(values.size, dtype=bool) if gaps is None else gaps
    spikes = spikes_in(values)
    values, gaps = bridged(values, spikes), gaps | spikes
    centres = peak_frequencies(values, step, settings.highest, 2 * settings.modes + 4)
    none = np.zeros(values.size, dtype=bool)
    bands = bands_of(values, step, centres, gaps, none)
    clipped = clipped_in(values, 1 / (bands[0].centre * step)) if bands else none
    if clipped.any():
        # Between clipped peaks, the higher bands hold only harmonics.
        spans = maximum_filter1d(clipped, int(1.2 / (bands[0].centre * step)) + 1)
        spans = minimum_filter1d(spans, int(1.2 / (bands[0].centre * step)) + 1) | clipped
        bands = bands_of(values, step, centres, gaps, spans)
    counts: dict[str, Any] = {"spikes": int(spikes.sum()), "clipped": int(clipped.sum())}
    asked = settings.kind
    if asked == "sweep" or (
        asked == "auto" and bands and is_sweep(values if drive is None else drive, step, bands[0])
    ):
        modes = sweep_modes(values, drive, step, settings.highest, settings.modes, progress)
        return Identification("sweep", tuple(modes), **counts)
    modes, left_out = _decay_modes(bands, progress) if asked != "ambient" else ([], [])
    kind: RecordKind = "decay"
    if not modes:
        kind = "ambient"
        moving = [band for band in bands if not band.is_driven]
        modes = [m for b in moving for m in ambient_modes(b) if _belongs(m.frequency, b, moving)]
        steady = max((b for b in bands if b.is_driven), key=lambda b: b.size.max(), default=None)
        if steady and all(mode.amplitude < 0.05 * steady.size.max() for mode in modes):
            return Identification("steady", steady_frequency=_mean_frequency(steady), **counts)
        if not modes or asked == "decay":
            return Identification("ambient" if modes else "none", **counts)
    harmonics = [mode for mode in modes if _is_harmonic(mode, modes)]
    modes = [m for m in modes if m not in harmonics and m.frequency <= settings.highest]
    modes = [mode for mode in modes if not _is_artefact(mode, modes)]
    # The energy of a mode, so that the high modes in an accelerometer's signal do not come first.
    kept = sorted(modes, key=lambda mode: -mode.amplitude / mode.frequency)[: settings.modes]
    return Identification(
        kind if kept else "none",
        tuple(sorted(kept, key=lambda mode: mode.frequency)),
        left_out=tuple(left_out),
        harmonics=tuple(mode.frequency for mode in harmonics),
        **counts,
    )


def _belongs(frequency: float, band: Band, bands: Sequence[Band]) -> bool:
    """Bands overlap, and a mode is reported by the one whose centre is nearest."""
    if frequency <= 0:
        return False
    distance = abs(np.log(frequency / band.centre))
    nearest = min(abs(np.log(frequency / other.centre)) for other in bands)
    return bool(distance <= min(nearest, _BAND_REACH))


def _decay_modes(
    bands: Sequence[Band], progress: Progress
) -> tuple[list[IdentifiedMode], list[tuple[float, float]]]:
    """The modes of all bands, and the decays of the strongest that contradict its others."""
    candidates: list[tuple[list[ModeInPull], list[ModeInPull]]] = []
    free: list[list[ModeInPull]] = []
    for at, band in enumerate(bands):
        progress.report(at / len(bands), f"Fitting the decays near {band.centre:.3g} Hz")
        if not free and band.variation < 0.1 * bands[0].variation and not bands[0].is_steady:
            break
        pulls = [
            [mode for mode in modes_in(fit) if _is_decay(mode, band, bands)]
            for fit in free_decays(band, progress)
        ]
        groups = sorted(grouped_by_mode(pulls), key=lambda group: -sum(map(_energy, group)))
        for group in groups:
            if group is groups[0] or not _is_stray(group, groups[0]):
                candidates.append((group, kept := consistent(group)))
                free += [kept] if _is_free(kept, band) else []
    found = [
        (group, kept)
        for group, kept in candidates
        if any(kept is other or _rings_with(kept, other) for other in free)
    ]
    if not found:
        return [], []
    group, kept = found[0]
    times = {pull.start for pull in kept}
    left_out = sorted((pull.start, pull.end) for pull in group if pull.start not in times)
    return [combined(kept) for _, kept in found], left_out


def _is_decay(mode: ModeInPull, band: Band, bands: Sequence[Band]) -> bool:
    damping = mode.rate / (2 * np.pi * mode.frequency)
    falls = mode.rate > 3 * mode.rate_error and mode.loss > 0.03 * mode.amplitude
    clear = mode.amplitude > 0.008 * bands[0].variation
    return falls and clear and damping < _MOST_DAMPING and _belongs(mode.frequency, band, bands)


def _energy(mode: ModeInPull) -> float:
    return (mode.level * mode.gain) ** 2 * mode.duration


def _is_stray(group: Sequence[ModeInPull], main: Sequence[ModeInPull]) -> bool:
    """A neighbour of the main mode that is faint or brief, and that most pulls do not show."""
    near = abs(group[0].frequency / main[0].frequency - 1) < 0.1
    faint = sum(map(_energy, group)) < 0.1 * sum(map(_energy, main))
    brief = sum(m.duration for m in group) < 0.15 * sum(m.duration for m in main)
    return faint and (near or brief) and 2 * len(group) <= len(main)


def _is_free(pulls: Sequence[ModeInPull], band: Band) -> bool:
    """Whether these are free decays, and not the lulls that random forces also leave."""
    wander = np.average([pull.wander for pull in pulls], weights=[_energy(p) for p in pulls])
    time = (np.arange(band.size.size) + band.window / 2) * band.step
    inside = np.any([(time >= pull.start) & (time <= pull.end) for pull in pulls], axis=0)
    power = np.maximum(band.size**2 - 4 * band.sample_noise**2, 0) * band.valid
    share = power[inside].sum() / max(power.sum(), 1e-300)
    if share > (0.85 if band.is_evenly_forced else 0.4):
        return bool(wander < _MOST_WANDER)
    # Most of the motion was driven, so the decay after it must be beyond doubt.
    longest = max(pulls, key=lambda pull: pull.duration)
    is_long = longest.duration * longest.frequency > 15 and longest.rate * longest.duration > 0.7
    return bool(is_long and wander < 0.1 * _MOST_WANDER)


def _rings_with(pulls: Sequence[ModeInPull], other: Sequence[ModeInPull]) -> bool:
    """Whether a mode too faint to judge alone is set going by the pulls of a clearer one."""
    starts = np.array([pull.start for pull in other])
    reach = 6 / min(other[0].frequency, pulls[0].frequency)
    timely = sum(_energy(p) for p in pulls if np.abs(starts - p.start).min() < reach)
    is_clear = sum((pull.rate / pull.rate_error) ** 2 for pull in pulls) > 5**2
    return is_clear and timely > 0.6 * sum(map(_energy, pulls))


def _is_harmonic(mode: IdentifiedMode, modes: Sequence[IdentifiedMode]) -> bool:
    """Air drag, a tilting accelerometer and clipping all add multiples of a strong mode."""
    for other in modes:
        ratio = mode.frequency / other.frequency
        if 2 <= round(ratio) <= 7 and mode.amplitude < 0.3 * other.amplitude:
            reach = _HARMONIC + 2 * mode.frequency_error / mode.frequency
            if abs(ratio / round(ratio) - 1) < min(reach, 0.01):
                return True
    return False


def _is_artefact(mode: IdentifiedMode, modes: Sequence[IdentifiedMode]) -> bool:
    """A mode with no clear damping beside a stronger one: the nearer, the stronger it may be."""
    for other in modes:
        distance = abs(mode.frequency / other.frequency - 1)
        share = 1.0 if distance < 0.02 else 0.2 if distance < 0.2 else 0.03
        if not mode.has_damping and mode.amplitude < share * other.amplitude:
            return True
    return False


def _mean_frequency(band: Band) -> float:
    return band.frequency(float(np.angle(np.vdot(band.envelope[:-1], band.envelope[1:]))))
