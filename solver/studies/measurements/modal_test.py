"""The modal test: frequencies and damping from a log, for use in the calibration."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from solver.blade.calibration import calibrate, measurable
from solver.core.arrays import Floats
from solver.core.errors import InputError, SpanwiseError, errors_in_file
from solver.core.progress import SILENT, Progress
from solver.core.provenance import Origin, SourceFile
from solver.core.units import duration_text, grouped
from solver.fatigue.modal.conditioning import bridged, flags_of, runs_of
from solver.fatigue.modal.identification import Identification, identify
from solver.fatigue.modal.models import (
    CALIBRATION_FIELDS,
    MAX_MODAL_SAMPLES,
    IdentifiedMode,
    ModalTestLog,
    ModalTestResult,
)
from solver.formats.lab.names import direction_in
from solver.formats.series.blocks import sample_step
from solver.formats.series.reader import read_series
from solver.formats.series.series_file import SeriesFile
from solver.presentation.measurements.modal_test import mode_notes
from solver.project.project import Project

_NEAR_MODEL = 1.3
_SAME_PEAK = 0.02
_LOG = "measurements.ring_log"


def read_modal_log(
    series_file: SeriesFile, channel: str, drive: str | None = None, progress: Progress = SILENT
) -> ModalTestLog:
    """One channel at even steps. Missing samples and gaps are interpolated, and marked."""
    series = read_series(series_file, [channel, *([drive] if drive else [])], progress)
    name, notes = series_file.path.name, list(series.warnings)
    known = (np.abs(series.values) < 1e30).all(axis=1) & np.isfinite(series.time)
    time, values = series.time[known], series.values[known]
    with errors_in_file(series_file.path):
        if time.size < 2 or np.ptp(values[:, 0]) == 0:
            raise InputError(f'"{channel}" has no signal: its reading never changes')
        step, values, missing = _at_even_steps(time, values - np.median(values, axis=0))
        if missing.sum() > 2:
            lost = duration_text(missing.sum() * step)
            notes.append(f"{name}: {lost} of samples are missing; longer gaps are not fitted.")
        return ModalTestLog(
            name=name,
            channel=series.names[0],
            unit=series.units[0],
            step=step,
            values=values[:, 0].astype(np.float32),
            drive=values[:, 1].astype(np.float32) if drive else None,
            gaps=runs_of(missing) if missing.any() else None,
            warnings=tuple(notes),
        )


def _at_even_steps(time: Floats, values: Floats) -> tuple[float, Floats, np.ndarray]:
    """The step, the values, and which of them are missing."""
    steps, step = np.diff(time), sample_step(time)
    if step is None:
        raise InputError("the time does not increase")
    if (steps < 0).any():
        raise InputError(f"the time runs backward after {time[(steps < 0).argmax()] - time[0]:g} s")
    if (time[-1] - time[0]) / step >= MAX_MODAL_SAMPLES:
        cause = f"a modal test can have at most {grouped(MAX_MODAL_SAMPLES)} samples, gaps included"
        raise InputError(cause)
    tick = max(float(np.median(steps[steps > 0])), step)
    rounded = (steps > 1.5 * step).mean() > 0.03 and (steps < 0.9 * step).any()
    is_gap = steps > (2.1 if rounded else 1.5) * tick
    place = np.append(0, np.cumsum(np.where(is_gap, np.rint(steps / step), 1))).astype(int)
    step = float(np.polyfit(place, time - time[0], 1)[0])
    even = np.arange(place[-1] + 1) * step
    missing = np.ones(even.size, dtype=bool)
    missing[place] = False
    # Stamps that are only rounded or late say less about the sampling than the rows' order does.
    if np.ptp(time - time[0] - even[place]) > 2.02 * tick:
        columns = [np.interp(even, time - time[0], each) for each in values.T]
        after = np.clip(np.searchsorted(time - time[0], even), 1, time.size - 1)
        return step, np.column_stack(columns), is_gap[after - 1]
    filled = np.zeros((even.size, values.shape[1]))
    filled[place] = values
    return step, np.column_stack([bridged(each, missing) for each in filled.T]), missing


def with_modal_log(project: Project, log: ModalTestLog, file: SourceFile) -> Project:
    """The kind and the times that the project has belong to its earlier log, and are cleared."""
    settings = project.measurements.ring.replace(kind="auto", start=None, end=None)
    return project.updated({_LOG: log, "measurements.ring": settings}).with_source(_LOG, file)


def identify_modes(project: Project, progress: Progress = SILENT) -> ModalTestResult:
    log, settings = project.measurements.ring_log, project.measurements.ring
    if log is None:
        raise InputError("no log of a modal test has been read")
    first = round((settings.start or 0) / log.step)
    last = min(round(settings.end / log.step) if settings.end else log.values.size, log.values.size)
    values = log.values[first:last].astype(float)
    if values.size < 32 or np.ptp(values) == 0:
        lasts = duration_text(log.values.size * log.step)
        cause = f"too little of the log, which lasts {lasts}, lies between these times"
        raise InputError(cause, place="From and To")
    gaps = None if log.gaps is None else flags_of(log.gaps, log.values.size)[first:last]
    drive = None if log.drive is None else log.drive[first:last].astype(float)
    found, start = identify(values, log.step, settings, gaps, drive, progress), first * log.step
    labels = _as_marked(log, found.modes, _labels(project, log, found.modes))
    still_moving = found.kind == "sweep" and np.ptp(values[-values.size // 50 :]) > 0.1 * np.ptp(
        values
    )
    modes = tuple(
        _placed(mode, label, start, still_moving)
        for mode, label in zip(found.modes, labels, strict=True)
    )
    pulls = [pull for mode in modes for pull in mode.pulls]
    frequency = np.fft.rfftfreq(values.size, log.step)
    shown = (frequency > 0) & (frequency <= settings.highest)
    result = ModalTestResult(
        kind=found.kind,
        modes=modes,
        steady_frequency=found.steady_frequency,
        start=min((pull.start for pull in pulls), default=start),
        end=max((pull.end for pull in pulls), default=last * log.step),
        frequency=frequency[shown].astype(float),
        spectrum=2 * np.abs(np.fft.rfft(values))[shown] / values.size,
    )
    notes = [
        *mode_notes(result),
        *_record_notes(found, start, still_moving),
    ]
    return result.replace(warnings=(*log.warnings, *notes))


def _placed(mode: IdentifiedMode, label: str | None, start: float, cut: bool) -> IdentifiedMode:
    """With its label, and with times from the start of the log."""
    pulls = tuple(
        pull.replace(start=pull.start + start, end=pull.end + start, time=pull.time + start)
        for pull in mode.pulls
    )
    # The fit's own error does not include the bias from a sweep that was cut short.
    error = max(mode.structural_error, 0.2 * mode.structural * cut)
    return mode.replace(label=label, pulls=pulls, structural_error=error)


def _labels(
    project: Project, log: ModalTestLog, peaks: Sequence[IdentifiedMode]
) -> list[str | None]:
    """Each peak's nearest mode of the model. With no blade, the channel's name is used."""
    labels: list[str | None] = [None] * len(peaks)
    model: dict[str, float] = {}
    direction = direction_in(log.channel)
    if project.blade is not None:
        with suppress(SpanwiseError):
            model = measurable(project.blade, in_air=True)
    elif peaks and direction:
        # By displacement, as a higher mode can be the strongest in an acceleration.
        power = 2 if "/s" in log.unit or log.unit == "g" else 0
        sizes = [peak.amplitude / peak.frequency**power for peak in peaks]
        labels[int(np.argmax(sizes))] = f"{direction} 1"
    strongest = max((peak.amplitude for peak in peaks), default=0.0) + 1e-300

    def mismatch(peak: IdentifiedMode, label: str) -> float:
        """Of two peaks near one mode, a faint one is the less likely to be it."""
        own = direction is None or label.startswith(direction)
        return 0.05 * (1 - peak.amplitude / strongest) * (1 if own else -1) + 0.05 * (not own)

    distances = sorted(
        (distance + mismatch(peak, label), at, label)
        for at, peak in enumerate(peaks)
        for label, field in CALIBRATION_FIELDS.items()
        if field in model
        and (distance := abs(np.log(peak.frequency / model[field]))) < np.log(_NEAR_MODEL)
    )
    for _, at, label in distances:
        if labels[at] is None and label not in labels:
            labels[at] = label
    return labels


def _as_marked(
    log: ModalTestLog, peaks: Sequence[IdentifiedMode], guesses: list[str | None]
) -> list[str | None]:
    """The user's marks take precedence over the automatic labels."""
    marked = {}
    for frequency, label in log.marks if peaks else ():
        distances = [abs(peak.frequency - frequency) for peak in peaks]
        if min(distances) < _SAME_PEAK * frequency:
            marked[int(np.argmin(distances))] = label
    free = (None if guess in marked.values() else guess for guess in guesses)
    return [marked.get(at, guess) for at, guess in enumerate(free)]


def _record_notes(found: Identification, start: float, still_moving: bool) -> Iterator[str]:
    if found.kind == "steady":
        yield "Stop the drive, and keep logging while the blade swings freely."
    elif found.kind == "ambient" and not found.modes:
        yield "No free decay was found. Set the kind to automatic to fit the ambient vibration."
    elif not found.modes:
        yield (
            "No resonance was found. Check the channel, the time's unit and the highest frequency. "
            "A free decay needs about six cycles."
        )
    elif found.kind != "decay":
        source = "a sweep" if found.kind == "sweep" else "ambient vibration"
        yield f"Damping from {source} includes that of the air. Free decays can separate the two."
    if still_moving and found.modes:
        yield "The log ends before the blade stops, so the damping is overestimated."
    if found.left_out:
        times = ", ".join(f"{start + a:.0f} to {start + b:.0f} s" for a, b in found.left_out[:5])
        yield f"Left out, as the damping there disagrees with the other decays: {times}."
    if found.clipped:
        effect = (
            "which distorts the damping"
            if found.kind == "sweep"
            else "and those cycles are not fitted"
        )
        yield f"The signal is clipped in {grouped(found.clipped)} samples, {effect}."
    if found.spikes:
        yield f"Spikes were removed from {grouped(found.spikes)} of the samples."
    for frequency in found.harmonics:
        yield f"The peak at {frequency:.4g} Hz is a harmonic of a stronger one, and is not listed."


def calibration_changes(project: Project, modes: Sequence[IdentifiedMode]) -> dict[str, object]:
    """The changes that put the labelled modes into the calibration, checked against the blade.

    A frequency or a damping that is too uncertain is left out.
    """
    changes: dict[str, object] = {}
    for mode in modes:
        if mode.label is not None and mode.has_sure_frequency:
            changes[f"calibration.{CALIBRATION_FIELDS[mode.label]}"] = mode.frequency
            if mode.label.endswith("1") and mode.has_sure_damping:
                changes[f"calibration.{mode.label.split()[0]}_damping"] = mode.structural
    for direction in ("flap", "edge"):
        first = f"calibration.{direction}_frequency"
        if first not in changes and project.value_at(first) is None:
            changes.pop(f"calibration.second_{direction}_frequency", None)
    if not changes:
        if any(mode.label in ("flap 1", "edge 1") for mode in modes):
            raise InputError("the measured frequency is too uncertain to calibrate the blade with")
        raise InputError("no measured peak is marked as the first flap or edge mode")
    changes["calibration.enabled"] = changes["calibration.in_air"] = True
    if project.blade is not None:
        calibrate(project.blade, project.updated(changes).calibration)
    return changes


def with_calibration(project: Project, changes: dict[str, object]) -> Project:
    """With the measured values, whose origin is the modal test's log."""
    log = project.measurements.ring_log
    checksum = project.origin(f"{_LOG}.values").checksum
    files = [each for each in project.provenance.sources if each.checksum == checksum][:1]
    origin = Origin(kind="measured", file=log.name if log else "")
    names = [name for name in changes if name.endswith(("frequency", "damping"))]
    return project.updated(changes).with_origins(dict.fromkeys(names, origin), files)
