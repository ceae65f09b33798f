"""What the lab must know about a running test, most urgent first."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from solver.core.units import duration_text, format_number, format_quantity, grouped
from solver.fatigue.running.limits import BrokenLimit, StiffnessLoss
from solver.fatigue.running.mains import MAINS, alias
from solver.fatigue.running.models import Event, EventKind, GaugeCount, Place
from solver.fatigue.running.tracking import StationProgress, Tracking

SIMULATED = "These measurements are simulated, and describe no real blade."
UNCHECKED = "The stop limits cannot be checked, since no gauge gives a usable signal."
_NOISY, _DRIFTED = 0.05, 0.1  # Of the target amplitude.
_PLAUSIBLE = (0.4, 1.5)
_FEWEST_SAMPLES = 6


def share(value: float, digits: int = 2) -> str:
    return f"{format_number(100 * value, 3 if value >= 0.995 else digits)} %"


def plural(count: float, noun: str) -> str:
    return f"{grouped(round(count))} {noun}{'s' * (round(count) != 1)}"


def gauge_name(place: Place) -> str:
    return f"{place[0]} gauge at {place[1]:g} m"


def tracking_warnings(tracking: Tracking) -> list[str]:
    kinds: dict[tuple[EventKind, Place | None], list[Event]] = defaultdict(list)
    for event, _, _ in tracking.events:
        kinds[event.kind, None if event.kind == "overload" else event.place].append(event)
    found = [SIMULATED] * tracking.simulated
    found += [*map(broken_text, tracking.broken), *map(loss_text, tracking.losses)]
    found += [UNCHECKED] * tracking.unchecked
    if wild := kinds["out of range", None]:
        size = float(f"{max(each.size for each in wild):.2g}")
        found.append(
            f"For {duration_text(sum(each.duration for each in wild))} the gauges read up to "
            f"{format_number(size)} times their targets. That is out of range, and is not "
            "counted; check the units and the calibration."
        )
    if flat := kinds["no signal", None]:
        found.append(
            f"For {duration_text(sum(each.duration for each in flat))} every reading is exactly "
            "constant, as when an amplifier is off. It is taken as a pause."
        )
    if not (tracking.running or wild):
        found.append(
            "No gauge shows the test running at 0.1 to 4 times its target; check the calibration "
            "and its units."
        )
    if overloads := kinds["overload", None]:
        worst = max(overloads, key=lambda each: each.size)
        assert worst.place is not None
        found.append(
            f"{plural(sum(each.count for each in overloads), 'overload')} of "
            f"{plural(max(sum(each.cycles for each in overloads), 1), 'cycle')} in all reached "
            f"{share(worst.size)} of the target, at the {gauge_name(worst.place)}. The damage "
            "is counted."
        )
    found += _changed_amplitude(tracking)
    for station in tracking.stations:
        events = {kind: each for (kind, place), each in kinds.items() if place == station.place}
        counts = [count for log in tracking.logs if (count := log.count_at(station.place))]
        faults = [*_faults(station, events, counts[-1], tracking), *_drift(station, counts)]
        found += [f"The {gauge_name(station.place)} {fault}" for fault in faults]
    for kind, effect in _BREAKS.items():
        if kind == "pause" and len(tracking.stations) == 1:
            effect = "; with one gauge, a pause cannot be told from its failure"
        if tracking.running and (events_of := kinds[kind, None]):
            number, total = sum(e.count for e in events_of), sum(e.duration for e in events_of)
            found.append(f"{plural(number, kind)}, {duration_text(total)} in total{effect}.")
    return [*found, *_filter_notes(tracking)]


_BREAKS: dict[EventKind, str] = {
    "gap": ": nothing usable was logged, so no damage is counted for that time",
    "overlap": ": rows that repeat others are counted once",
    "pause": "",
}


def _changed_amplitude(tracking: Tracking) -> list[str]:
    last = tracking.governing
    if last is None or not last.amplitude:
        return []
    trend = next(each for each in tracking.trends if each.direction == last.direction)
    ratio = trend.latest(trend.amplitude)[trend.positions == last.position][0] / last.amplitude
    changed = (
        f"The amplitude has just changed to {share(ratio)} of that of the last five minutes, "
        "which the forecast uses."
    )
    return [changed] if abs(ratio - 1) > 0.05 else []


def broken_text(broken: BrokenLimit) -> str:
    name, direction, position, value, limit = broken
    where = "over the blade" if position is None else f"at the {gauge_name((direction, position))}"
    what = {
        "max_amplitude": f"the amplitude reached {share(value, 3)} of the target {where}",
        "min_amplitude": f"the amplitude is only {share(value, 3)} of the target {where}",
        "max_frequency_drop": f"the {direction} frequency has dropped by {share(value)}",
        "max_stiffness_loss": f"the {direction} stiffness has fallen by {share(value)} {where}",
    }
    return f"A stop limit is broken: {what[name]}, and the limit is {share(limit, 3)}."


def loss_text(loss: StiffnessLoss) -> str:
    since = f"since about cycle {grouped(round(loss.cycle))}"
    gauges = " and ".join(f"{position:g}" for position in loss.gauges)
    if loss.loss < 0:
        return (
            f"The {loss.direction} gauge at {gauges} m reads {share(1 - 1 / (1 - loss.loss))} less "
            f"than it did beside the others, {since}. It may be failing, or lie next to a crack."
        )
    lost = f"Loss of {loss.direction} stiffness of {share(loss.loss)}"
    if loss.gauges:
        return (
            f"{lost} {_between(loss)}, {since}: the strain at {gauges} m has risen for the same "
            "moment. Inspect the blade there."
        )
    where = f" The moments have changed most {_between(loss)}." if loss.between else ""
    return f"{lost} over the whole blade, {since}, judged by its frequency.{where}"


def _between(loss: StiffnessLoss) -> str:
    inner, outer = loss.between or (None, None)
    if inner is not None and outer is not None:
        return f"between the gauges at {inner:g} m and {outer:g} m"
    first = "the root" if inner is None else f"the gauge at {inner:g} m"
    return f"between {first} and {'the tip' if outer is None else f'the gauge at {outer:g} m'}"


def _faults(
    station: StationProgress,
    events: dict[EventKind, list[Event]],
    last: GaugeCount,
    whole: Tracking,
) -> Iterator[str]:
    def total(kind: EventKind, name: str) -> float:
        return float(sum(getattr(each, name) for each in events.get(kind, ())))

    def of_damage(cycles: float) -> str:
        return share(cycles / station.goal.cycles / station.damage) if station.damage else "all"

    run = station.cycles + station.missed
    if station.time_left is None and whole.running:
        yield "is not working, and is left out of the forecast."
    elif station.fault and whole.governing and not whole.governing.fault:
        yield f"is {station.fault}, and is left out of the forecast."
    if failed := total("failure", "cycles"):
        more = share(failed / max(station.cycles, 1))
        lost = f"Its damage is only what it recorded, and may be {more} more."
        yield (
            f"has no signal or is out of range for {share(failed / run)} of the running time. "
            f"{lost if station.cycles else 'It has recorded no damage.'}"
        )
    softened = [
        (loss.direction, at) for loss in whole.losses if loss.loss > 0 for at in loss.gauges
    ]
    if station.place in softened and station.damage:
        yield (
            "takes the strain of its softened section for moment, so its damage may be "
            f"{share(station.overstated / station.damage)} less. Calibrate it again."
        )
    if clipped := events.get("clipping"):
        yield (
            f"shows clipping in {plural(total('clipping', 'cycles'), 'cycle')}, whose true "
            f"amplitude was up to about {share(max(each.size for each in clipped))} of the target. "
            f"They are counted as recorded, so its damage may be "
            f"{of_damage(total('clipping', 'doubt'))} more."
        )
    if doubt := total("disturbance", "doubt"):
        yield (
            f"rose {plural(total('disturbance', 'count'), 'time')} when its neighbours did not, "
            "and is counted at their level there. If that was real, its damage is "
            f"{of_damage(doubt)} more."
        )
    if spikes := total("spike", "count"):
        yield f"has spikes, too fast for the blade to have made: {grouped(round(spikes))} left out."
    if jumps := total("zero jump", "count"):
        yield f"has {plural(jumps, 'jump')} of its zero, left out of the ranges."
    if missing := total("missing", "count"):
        lost_cycles = total("missing", "cycles")
        effect = (
            f"in which {plural(lost_cycles, 'cycle')} went uncounted"
            if lost_cycles >= 0.5
            else "too few in a row to lose a cycle"
        )
        yield f"is missing {plural(missing, 'sample')}, {effect}."
    if station.amplitude and not _PLAUSIBLE[0] < station.amplitude / station.target < _PLAUSIBLE[1]:
        ratio = format_number(station.amplitude / station.target, 2)
        yield f"reads {ratio} times its target; check its calibration and its units."
    for other in whole.stations:
        beside = other.position == station.position and other is not station
        crossed = len(last.gauge.without_temperature().channels) > 1
        if beside and crossed and station.amplitude and other.amplitude is None:
            yield f"is not corrected for cross-talk since the {other.direction} gauge failed."


def _drift(station: StationProgress, counts: Sequence[GaugeCount]) -> Iterator[str]:
    means = [each.means for each in counts if each.means and each.gauge == counts[-1].gauge]
    drift = max(m[1] for m in means) - min(m[0] for m in means) if means else 0.0
    if drift > _DRIFTED * station.target:
        yield (
            f"has a drift of its mean by {format_quantity(drift, 'kN m', 3)}, "
            f"{share(drift / station.target)} of its target amplitude. The ranges are counted "
            "without it."
        )


def _hum_name(count: GaugeCount, tracking: Tracking) -> str:
    seen = count.hum_frequency or 0.0
    log = next(log for log in tracking.logs if any(each is count for each in log.counts))
    step = log.spans[0].step if log.spans else 0.0
    if step and any(abs(alias(mains, step) - seen) < 0.2 for mains in MAINS):
        return f"Mains hum, seen at {seen:.3g} Hz at this sample rate,"
    return f"Hum at {seen:.3g} Hz"


def _filter_notes(tracking: Tracking) -> Iterator[str]:
    pairs = [
        (count, station)
        for log in tracking.logs
        for station in tracking.stations
        if (count := log.count_at(station.place))
    ]
    count, station = max(pairs, key=lambda pair: pair[0].hum / pair[1].target)
    if count.hum > _NOISY * station.target and count.hum_frequency is not None:
        yield (
            f"{_hum_name(count, tracking)} was filtered out. It was up to "
            f"{share(count.hum / station.target)} of the target amplitude, at the "
            f"{gauge_name(station.place)}."
        )
    count, station = max(pairs, key=lambda pair: pair[0].noise / pair[1].target)
    if count.noise > _NOISY * station.target:
        yield (
            f"Noise was filtered out. Its r.m.s. was up to {share(count.noise / station.target)} "
            f"of the target amplitude, at the {gauge_name(station.place)}."
        )
    samples = [
        1 / (log.spans[0].step * each.frequency)
        for log in tracking.logs
        for each in log.counts
        if each.frequency and log.spans and log.spans[0].step
    ]
    if samples and min(samples) < _FEWEST_SAMPLES:
        yield (
            f"A log has only {min(samples):.1f} samples a cycle, so harmonics and spikes cannot "
            "be told from the drive. Log at least 10 a cycle."
        )
