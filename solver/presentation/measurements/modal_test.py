"""The modal test, in words and tables."""

from collections.abc import Iterator

from solver.fatigue.modal.models import (
    MOST_DAMPING_ERROR,
    IdentifiedMode,
    ModalTestLog,
    ModalTestResult,
)
from solver.presentation.table import Cell, Table

_RECORDS = {"decay": "free decays", "ambient": "ambient vibration", "sweep": "sweep"}


def _damping(ratio: float) -> str:
    return f"{100 * ratio:.2f} %" if ratio >= 0.001 else f"{100 * ratio:.3f} %"


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")


def identified_mode_table(result: ModalTestResult) -> Table:
    headings = ["Mode", "Frequency [Hz]", "Error [Hz]", "Mean damping [%]"]
    is_decay = result.kind == "decay"
    headings += [
        "Structural [%]" if is_decay else "For calibration [%]",
        "Error [%]",
        "Decays",
        "Damping is",
    ]
    rows: list[list[Cell]] = [
        [
            *(mode.label or "other", mode.frequency, max(_rounded(mode.frequency_error), 1e-4)),
            round(100 * mode.damping, 3) if mode.has_mean_damping else None,
            round(100 * mode.structural, 3) if mode.has_damping else None,
            max(_rounded(100 * mode.structural_error), 0.001) if mode.has_damping else None,
            len(mode.pulls) or None,
            "usable" if mode.has_sure_damping else "too uncertain",
        ]
        for mode in result.modes
    ]
    what = (
        "Structural damping is that at zero amplitude" if is_decay else "Damping includes the air's"
    )
    note = (
        f"Errors are standard errors. {what}; it goes into the calibration only if its error is "
        f"within {100 * MOST_DAMPING_ERROR:g} % of it."
    )
    return Table("Measured modes", headings, rows, note)


def decay_table(mode: IdentifiedMode, unit: str = "") -> Table:
    """Each free decay's own result."""
    headings = ["From [s]", "To [s]", f"Amplitude [{unit}]" if unit else "Amplitude"]
    headings += ["Frequency [Hz]", "Mean damping [%]", "Error [%]"]
    rows: list[list[Cell]] = [
        [
            *(round(pull.start, 1), round(pull.end, 1), pull.amplitude, pull.frequency),
            *(round(100 * pull.damping, 3), max(_rounded(100 * pull.damping_error), 0.001)),
        ]
        for pull in mode.pulls
    ]
    return Table(f"Free decays at {mode.frequency:.4g} Hz", headings, rows)


def modal_test_source(result: ModalTestResult, log: ModalTestLog) -> str:
    return f'From the {_RECORDS.get(result.kind, "record")} in {log.name}, channel "{log.channel}".'


def modal_test_summary(result: ModalTestResult) -> str:
    main = result.main_mode
    if result.kind == "steady":
        return (
            f"The log holds a steady vibration at {result.steady_frequency:.4g} Hz, not a free "
            "decay, so it gives no damping."
        )
    if main is None:
        if result.kind == "ambient":
            return "The log holds ambient vibration, not a free decay."
        return "No resonance was found in this log."
    name = f"The {main.label} mode" if main.label else "The strongest mode"
    digits = 4 if main.frequency_error < 5e-4 else 3
    text = f"{name} has a frequency of {main.frequency:.{digits}f} Hz"
    if result.kind == "ambient":
        text = f"The log holds ambient vibration, not a free decay. {text}"
    if not main.has_sure_damping:
        return f"{text}; its damping is too uncertain to use."
    kind = " structural" if main.drag else ""
    count = f", from {len(main.pulls)} free decays" if len(main.pulls) > 1 else ""
    return f"{text} and {_damping(main.structural)}{kind} damping{count}."


def mode_figures(result: ModalTestResult) -> list[tuple[str, str]]:
    return [
        (
            f"{(mode.label or 'other').capitalize()}, "
            + (
                f"{_damping(mode.structural)} damping"
                if mode.has_sure_damping
                else "damping unsure"
            ),
            f"{mode.frequency:.4f} Hz",
        )
        for mode in result.modes[:4]
    ]


def mode_notes(result: ModalTestResult) -> Iterator[str]:
    """On the main mode and the first modes, whose damping the calibration would take."""
    for mode in result.modes:
        if mode is not result.main_mode and mode.label not in ("flap 1", "edge 1"):
            continue
        where = f"The damping at {mode.frequency:.4g} Hz"
        if not mode.has_sure_damping:
            yield _unsure_note(mode, result)
        if not mode.has_damping:
            continue
        if mode.drag and mode.drag > 0:
            top = mode.structural + mode.drag * mode.amplitude
            yield (
                f"{where} depends on the amplitude, as expected from air drag: it falls from "
                f"{_damping(top)} to a structural {_damping(mode.structural)} at zero amplitude."
            )
        elif mode.drag:
            yield (
                f"{where} rises as the amplitude falls, which air drag cannot cause. Check for "
                "friction in the clamp, a cable that rubs, or a sensor near its limit."
            )
        elif mode.drag is None and result.kind == "decay" and mode.has_sure_damping:
            yield (
                f"{where} includes any air drag, as the amplitude changes too little to separate "
                "it. Log each decay until the blade has nearly stopped."
            )


def _unsure_note(mode: IdentifiedMode, result: ModalTestResult) -> str:
    spread = mode.structural_error / max(mode.structural, 1e-12)
    size = f"by {100 * spread:.2g} % of itself" if spread < 1 else "by more than its own size"
    remedy = "Repeat the test with more pulls, and log each until the blade has nearly stopped."
    if result.kind == "sweep":
        remedy = "Measure it from a free decay."
    elif result.kind == "ambient":
        remedy = "Pull the blade and release it, or log for several hours."
    return (
        f"The damping at {mode.frequency:.4g} Hz is uncertain {size}, so it will not be stored in "
        f"the calibration. {remedy}"
    )


def calibration_text(changes: dict[str, object], modes: tuple[IdentifiedMode, ...]) -> str:
    """What went into the calibration, and what did not."""
    stored = [
        name.removeprefix("calibration.").replace("_", " ")
        for name in changes
        if name.endswith(("frequency", "damping"))
    ]
    text = f"Stored in the calibration: {', '.join(stored)}."
    unsure = [
        f"{mode.label.split()[0]} damping" if mode.has_sure_frequency else f"{mode.label} mode"
        for mode in modes
        if mode.label
        and (not mode.has_sure_frequency or (mode.label[-1] == "1" and not mode.has_sure_damping))
    ]
    return text + (f" Not stored, as too uncertain: {', '.join(unsure)}." if unsure else "")
