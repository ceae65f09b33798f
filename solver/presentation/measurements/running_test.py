"""The running test in words and tables."""

from collections import defaultdict
from datetime import UTC, datetime

from solver.core.units import DAY, duration_text, format_number, grouped
from solver.fatigue.gauge_models import NO_POSITION
from solver.fatigue.running.models import CountedLog, Event, Place
from solver.fatigue.running.records import as_one
from solver.fatigue.running.tracking import StationProgress, Tracking
from solver.presentation.measurements.running_warnings import (
    UNCHECKED,
    broken_text,
    gauge_name,
    plural,
    share,
)
from solver.presentation.table import Cell, Table

_LAST_DATE = datetime(2200, 1, 1, tzinfo=UTC).timestamp()
_LEFT_OUT = {
    "gap": ("Gaps", "Nothing usable was logged, so the test may or may not have run."),
    "overlap": ("Repeated rows", "They were counted in another file, or earlier in the same one."),
    "spike": ("Spikes", "They are too fast for the blade to have made."),
    "zero jump": ("Jumps of the zero", "The same motion went on about another mean."),
    "disturbance": ("Disturbances", "The neighbouring gauges did not show them."),
    "clipping": ("Clipped peaks", "What lies beyond the logger's range is only an estimate."),
    "missing": ("Missing samples", "Too many in a row were missing to be filled in."),
    "out of range": ("Readings out of range", "No blade could have borne them."),
    "failure": ("Failure", "The gauge had no signal, or was out of range."),
}


def _over(value: float | None, unit: float) -> float | None:
    return None if value is None else float(value) / unit


def date_text(moment: float | None, form: str = "%Y-%m-%d %H:%M") -> str | None:
    """On the logger's clock. None for a moment that no test will reach."""
    if moment is None or not 0 <= moment < _LAST_DATE:
        return None
    return datetime.fromtimestamp(moment, UTC).strftime(form)


def time_text(log: CountedLog, time: float) -> str:
    return (log.dated and date_text(time, "%Y-%m-%d %H:%M:%S")) or f"{time:.0f} s in {log.name}"


def is_complete(tracking: Tracking) -> bool:
    return all(station.has_reached for station in tracking.stations)


def tracking_summary(result: Tracking) -> str:
    if result.broken:
        return f"{broken_text(result.broken[0])} Stop the test and inspect the blade."
    return UNCHECKED if result.unchecked else forecast_text(result)


def forecast_text(result: Tracking) -> str:
    last = result.governing
    if is_complete(result):
        return "Every gauged station has reached its target damage."
    if last is None:
        return "No gauge is working, so the rest of the test cannot be forecast."
    if not (last.time_left and last.cycles_left):
        if any(each.time_left == 0 and not each.has_reached for each in result.stations):
            return (
                "Every working gauge shows its target damage, but a softened section overstates it."
            )
        return "Every working gauge has reached its target damage."
    return (
        f"{duration_text(last.time_left)} ({grouped(round(last.cycles_left))} cycles) are left at "
        f"the present amplitude, governed by the {gauge_name(last.place)}.{_caveat(result, last)}"
    )


def _caveat(result: Tracking, last: StationProgress) -> str:
    if last.fault:
        return f" That gauge is {last.fault}, so the true time is shorter."
    used = [count.gauge for log in result.logs if (count := log.count_at(last.place))]
    if {NO_POSITION, "implausible"} & set(used[-1].faults):
        return " Its calibration may be far off; check that first."
    doubted = [each for each in result.stations if each.fault or each.time_left is None]
    if len(doubted) != 1:
        return f" {len(doubted)} faulty gauges are left out." * bool(doubted)
    return f" The {gauge_name(doubted[0].place)} is {_state(doubted[0])}, and is left out."


def _state(station: StationProgress) -> str:
    return "not working" if station.amplitude is None else station.fault or "working"


def end_text(tracking: Tracking) -> str:
    """Blank if the logs have no dates, or nothing is left."""
    if not (soonest := date_text(tracking.end(), "%Y-%m-%d")):
        return ""
    later = date_text(tracking.end(tracking.availability), "%Y-%m-%d")
    text = f"Running without a stop from the end of the last log, the test ends on {soonest}"
    if later in (None, soonest) or tracking.availability is None:
        return f"{text}."
    return f"{text}; running {share(tracking.availability)} of the time, as so far, on {later}."


def tracking_figures(tracking: Tracking) -> list[tuple[str, str]]:
    figures = [("Running time", duration_text(tracking.running))]
    if last := tracking.governing:
        figures += [
            ("Time left", duration_text(last.time_left or 0.0)),
            ("Cycles left", grouped(round(last.cycles_left or 0))),
        ]
    if end := date_text(tracking.end(), "%Y-%m-%d"):
        figures.append(("End, with no stops", end))
    damage = [station.damage for station in tracking.stations]
    least = min(damage) if last is None else last.damage
    return [
        *figures,
        ("Governing damage", share(least, 3)),
        ("Highest damage", share(max(damage), 3)),
    ]


def tracking_table(tracking: Tracking) -> Table:
    headings = ["Direction", "Position [m]", "Target [kN m]", "Applied [kN m]", "Cycles run"]
    headings += ["Damage / target [%]", "Cycles left", "Days left"]
    rows: list[list[Cell]] = [
        [
            *(each.direction, each.position, each.target / 1e3, _over(each.amplitude, 1e3)),
            *(round(each.cycles), 100 * each.damage),
            None if each.cycles_left is None else round(each.cycles_left),
            _over(each.time_left, DAY),
        ]
        for each in tracking.stations
    ]
    note = f"Target and applied: {tracking.basis}."
    low = [(at, 3) for at, each in enumerate(tracking.stations) if each.fault]
    if low:
        names = " and ".join(gauge_name(tracking.stations[at].place) for at, _ in low)
        note += f" Too little is recorded at the {names}, so the time left there is too long."
    return Table("Progress of the test", headings, rows, note, low)


def _equivalent(station: StationProgress) -> float:
    return float(station.target * station.damage ** (1 / station.goal.exponent))


def as_run_table(tracking: Tracking) -> Table:
    headings = ["Direction", "Position [m]", "Target [kN m]", "Equivalent at N [kN m]"]
    headings += ["Cycles run", "Damage / target [%]", "Target reached"]
    rows: list[list[Cell]] = [
        [
            *(each.direction, each.position, each.target / 1e3, _equivalent(each) / 1e3),
            *(
                round(each.cycles),
                100 * each.damage,
                "yes" if each.has_reached else "in doubt" if each.damage >= 1 else "no",
            ),
        ]
        for each in tracking.stations
    ]
    short = [(at, 6) for at, each in enumerate(tracking.stations) if not each.has_reached]
    note = f"Target and equivalent: {tracking.basis}."
    return Table("Damage at each gauge", headings, rows, note, short)


def condition_table(tracking: Tracking) -> Table:
    headings = ["Direction", "Position [m]", "State", "Highest / target [%]", "Stiffness [%]"]
    headings += ["Cycles missed", "Uncounted damage [%]", "Gain doubt [%]"]
    headings += ["Noise [%]", "Hum [%]"]
    rows: list[list[Cell]] = [
        [
            *(
                each.direction,
                each.position,
                _state(each),
            ),
            *(100 * each.highest / each.target, _over(each.stiffness, 0.01), round(each.missed)),
            *(round(100 * each.uncounted, 6), _over(each.calibration_doubt, 0.01)),
            *(round(100 * size / each.target, 1) for size in (each.noise, each.hum)),
        ]
        for each in tracking.stations
    ]
    note = (
        "Stiffness is the moment for the same strain, over the reference. Uncounted damage is an "
        "estimate, in per cent of the target, of what a gauge missed or read too low; it is "
        "not credited. Gain doubt is the calibration's doubt, in per cent of the damage. Noise "
        "(r.m.s.) and hum are the most that was filtered out, in per cent of the target."
    )
    failed = [(at, 2) for at, each in enumerate(tracking.stations) if _state(each) != "working"]
    return Table("Condition of the gauges", headings, rows, note, failed)


def event_text(event: Event) -> tuple[str, str]:
    """Its size, and what was done about it."""
    lasted, cycles = duration_text(event.duration), plural(max(event.cycles, 1), "cycle")
    stake = f"{plural(max(event.doubt, 1), 'cycle')} at the target"
    size, handling = {
        "pause": (lasted, "not running time"),
        "gap": (lasted, "left out: nothing usable was logged"),
        "overlap": (lasted, "left out: counted before"),
        "overload": (f"{cycles}, up to {share(event.size)} of the target", "counted"),
        "spike": (plural(event.count, "spike"), "left out: too fast for the blade"),
        "zero jump": (plural(event.count, "jump"), "left out of the ranges"),
        "disturbance": (f"as much as {stake}", "left out: not seen by the neighbours"),
        "clipping": (
            f"{cycles}, up to about {share(event.size)} of the target",
            "counted as recorded",
        ),
        "missing": (
            plural(event.count, "sample"),
            f"left out: {cycles}" if event.cycles >= 0.5 else "no cycle lost",
        ),
        "out of range": (f"{lasted}, {format_number(event.size, 3)} times the target", "left out"),
        "no signal": (lasted, "taken as a pause"),
        "fading": (f"reads {share(event.size)} less", "counted as recorded"),
        "stiffness loss": (share(event.size), "counted as recorded"),
        "failure": (f"{lasted}, {cycles}", "left out: no signal or out of range"),
    }[event.kind]
    is_grouped = event.count > 1 and event.kind not in ("spike", "zero jump", "missing")
    return (f"{event.count} times, in all {size}" if is_grouped else size), handling


def event_table(tracking: Tracking) -> Table:
    headings = ["From", "Until", "Cycle", "Event", "Gauge", "Size", "Handling"]
    rows: list[list[Cell]] = [
        [
            *(time_text(log, event.start), time_text(log, event.end), round(cycle), event.kind),
            f"{event.place[0]} {event.place[1]:g} m" if event.place else "all",
            *event_text(event),
        ]
        for event, log, cycle in tracking.events
    ]
    note = "Times are on the logger's clock, to the nearest 10 s or so. A TDMS file's are in UTC."
    return Table("Events", headings, rows, note)


def left_out_rows(tracking: Tracking) -> list[tuple[str, str, str]]:
    """What, how much and why, for each kind of event that took something from the count."""
    groups: dict[tuple[str, Place | None], list[Event]] = defaultdict(list)
    for event, _, _ in tracking.events:
        if event.kind in _LEFT_OUT and (event.kind != "missing" or event.cycles):
            groups[event.kind, event.place].append(event)
    rows = []
    for (kind, place), events in groups.items():
        what, why = _LEFT_OUT[kind]
        where = f", {gauge_name(place)}" if place else ""
        rows.append((what + where, event_text(as_one(events))[0], why))
    return rows
