"""The modal test: frequencies and damping from a decay or sweep, for use in the calibration."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from solver.blade.calibration import calibrate, measurable
from solver.core.arrays import Floats
from solver.core.errors import InputError, SpanwiseError
from solver.core.progress import SILENT, Progress
from solver.core.units import duration_text, grouped
from solver.fatigue.log_counter import usual_step
from solver.fatigue.modal.models import (
    CALIBRATION_FIELDS,
    MAX_MODAL_SAMPLES,
    IdentifiedMode,
    ModalTestLog,
    ModalTestResult,
)
from solver.fatigue.modal_identification import (
    Peak,
    decay_peaks,
    free_decay,
    sweep_peaks,
    zero_amplitude_damping,
)
from solver.formats.lab.markov import direction_in
from solver.formats.series.reader import read_series
from solver.formats.series.series_file import SeriesFile
from solver.project.project import Project

_NEAR_MODEL = 1.3
_SAME_PEAK = 0.02
_UNSURE_DAMPING = 0.05


def read_modal_log(
    series_file: SeriesFile, channel: str, drive: str | None = None, progress: Progress = SILENT
) -> ModalTestLog:
    """One channel at even steps. Missing samples and gaps are interpolated, and reported."""
    series = read_series(series_file, [channel, *([drive] if drive else [])], progress)
    name, notes = series_file.path.name, list(series.warnings)
    known = (np.abs(series.values) < 1e30).all(axis=1) & np.isfinite(series.time)
    time, values = series.time[known], series.values[known]
    try:
        if time.size < 2 or np.ptp(values[:, 0]) == 0:
            raise InputError(f'"{channel}" has no signal: its reading never changes')
        even, step = _even_times(time)
        if abs(even.size - time.size) > 2:
            lost = duration_text(abs(even.size - time.size) * step)
            notes.append(f"{name}: {lost} of missing samples were interpolated; check the damping.")
        if even.size != time.size or np.abs(even - time).max() > 1.01 * usual_step(time)[1]:
            values = np.column_stack([np.interp(even, time, each) for each in values.T])
        values = values - np.median(values, axis=0)
        return ModalTestLog(
            name=name,
            channel=series.names[0],
            unit=series.units[0],
            step=step,
            values=values[:, 0].astype(np.float32),
            drive=values[:, 1].astype(np.float32) if drive else None,
            warnings=tuple(notes),
        )
    except InputError as error:
        raise InputError(error.cause, file=series_file.path) from None


def _even_times(time: Floats) -> tuple[Floats, float]:
    step = usual_step(time)[0]
    if (np.diff(time) < 0).any():
        raise InputError("the time runs backward")
    count = round((time[-1] - time[0]) / step) + 1
    if count > MAX_MODAL_SAMPLES:
        raise InputError(f"a decay or sweep can have at most {grouped(MAX_MODAL_SAMPLES)} samples")
    return time[0] + step * np.arange(count), step


def identify_modes(project: Project, progress: Progress = SILENT) -> ModalTestResult:
    log, settings = project.measurements.ring_log, project.measurements.ring
    if log is None:
        raise InputError("no decay or sweep has been read")
    first = round((settings.start or 0) / log.step)
    last = min(round((settings.end or 1e7) / log.step), log.values.size)
    values = log.values[first:last].astype(float)
    if values.size < 32 or np.ptp(values) == 0:
        raise InputError("too little of the log lies between these times", place="From and To")
    if settings.kind == "decay":
        if settings.start is None:
            first, peaks = free_decay(values, log.step, settings.highest, settings.modes, progress)
            values = values[first:]
        else:
            peaks = decay_peaks(values, log.step, settings.highest, settings.modes, progress)
        small = [zero_amplitude_damping(values, log.step, peak, peaks) for peak in peaks]
    else:
        drive = None if log.drive is None else log.drive[first:last].astype(float)
        peaks = sweep_peaks(values, drive, log.step, settings.highest, settings.modes, progress)
        small = [None] * len(peaks)
    labels = _as_marked(log, peaks, _labels(project, log, peaks))
    modes = tuple(
        IdentifiedMode(label=label, structural=least or peak.damping, **peak._asdict())
        for peak, label, least in zip(peaks, labels, small, strict=True)
    )
    frequency = np.fft.rfftfreq(values.size, log.step)
    shown = (frequency > 0) & (frequency <= settings.highest)
    return ModalTestResult(
        modes=modes,
        start=first * log.step,
        end=last * log.step,
        frequency=frequency[shown].astype(float),
        spectrum=2 * np.abs(np.fft.rfft(values))[shown] / values.size,
        warnings=(*log.warnings, *_warnings(modes, values, settings.kind)),
    )


def _labels(project: Project, log: ModalTestLog, peaks: list[Peak]) -> list[str | None]:
    """Each peak's nearest mode of the model. With no blade, the channel's name is used."""
    labels: list[str | None] = [None] * len(peaks)
    model: dict[str, float] = {}
    if project.blade is not None:
        with suppress(SpanwiseError):
            model = measurable(project.blade, in_air=True)
    elif peaks and (direction := direction_in(log.channel)):
        labels[int(np.argmax([peak.amplitude for peak in peaks]))] = f"{direction} 1"
    distances = sorted(
        (abs(np.log(peak.frequency / model[field])), at, label)
        for at, peak in enumerate(peaks)
        for label, field in CALIBRATION_FIELDS.items()
        if field in model
    )
    for distance, at, label in distances:
        if distance < np.log(_NEAR_MODEL) and labels[at] is None and label not in labels:
            labels[at] = label
    return labels


def _as_marked(log: ModalTestLog, peaks: list[Peak], guesses: list[str | None]) -> list[str | None]:
    """The user's marks take precedence over the automatic labels."""
    marked = {
        at: label
        for at, peak in enumerate(peaks)
        for frequency, label in log.marks
        if abs(peak.frequency - frequency) < _SAME_PEAK * frequency
    }
    free = (None if guess in marked.values() else guess for guess in guesses)
    return [marked.get(at, guess) for at, guess in enumerate(free)]


def _warnings(modes: tuple[IdentifiedMode, ...], values: Floats, kind: str) -> list[str]:
    found = [] if modes else [f"No resonance was found. Check that the log contains a {kind}."]
    for mode in modes:
        where = f"at {mode.frequency:.4g} Hz"
        if mode.structural != mode.damping:
            found.append(
                f"The damping {where} depends on the amplitude, as expected from air drag. The "
                f"calibration uses the value at zero amplitude, {mode.structural:.2%}."
            )
        elif mode.damping_error > _UNSURE_DAMPING * mode.damping:
            spread = mode.damping_error / mode.damping
            found.append(f"The damping {where} has a relative standard error of {spread:.0%}.")
    if kind == "sweep" and modes:
        found.append(
            "Damping from a sweep includes air drag. Use a small-amplitude decay to measure the "
            "structural damping."
        )
        if np.ptp(values[-values.size // 50 :]) > 0.1 * np.ptp(values):
            found.append("The log ends before the blade stops, so the damping is overestimated.")
    if max((values == values.max()).sum(), (values == values.min()).sum()) > 0.01 * values.size + 3:
        found.append("The signal is clipped or coarsely quantised, which distorts the damping.")
    return found


def calibration_changes(
    project: Project, modes: tuple[IdentifiedMode, ...]
) -> Mapping[str, object]:
    """The changes that put the labelled modes into the calibration, checked against the blade."""
    changes: dict[str, object] = {}
    for mode in modes:
        if mode.label is not None:
            changes[f"calibration.{CALIBRATION_FIELDS[mode.label]}"] = mode.frequency
            if mode.label.endswith("1"):
                changes[f"calibration.{mode.label.split()[0]}_damping"] = mode.structural
    for direction in ("flap", "edge"):
        first = f"calibration.{direction}_frequency"
        if first not in changes and project.value_at(first) is None:
            changes.pop(f"calibration.second_{direction}_frequency", None)
    if not changes:
        raise InputError("no measured peak is marked as the first flap or edge mode")
    changes["calibration.enabled"] = changes["calibration.in_air"] = True
    if project.blade is not None:
        calibrate(project.blade, project.updated(changes).calibration)
    return changes
