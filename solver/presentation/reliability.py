"""A reliability result in words, the same in the window, the terminal and the report."""

import statistics

from solver.core.units import DAY, YEAR, format_number, format_quantity, grouped, si_per
from solver.reliability.result import ReliabilityAnswer, ReliabilityResult, SpanLoads

CAVEAT = "The interval covers sampling error only, not errors in the wind, blade or load model."


def format_probability(value: float) -> str:
    if value == 0 or value >= 0.01:
        return f"{value:.3g}"
    mantissa, exponent = f"{value:.1e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def format_period(seconds: float, digits: int = 3) -> str:
    units = (("years", YEAR), ("days", DAY), ("h", 3600.0), ("min", 60.0))
    unit = next((name for name, size in units if seconds >= 2 * size), "s")
    rounded = float(f"{seconds / si_per(unit):.{digits}g}")
    return f"{format_number(rounded)} {unit}"


def _percent(fraction: float) -> str:
    return format_quantity(fraction, "%", 2)


def summary(result: ReliabilityResult) -> str:
    """The answer in one sentence."""
    answer = result.answer
    threshold = format_quantity(answer.threshold, result.unit)
    chance = format_probability(answer.probability)
    record = f"in {format_period(result.exposure)} ({result.conditions})"
    if answer.seeks_threshold:
        size = f"above {threshold}, the highest value sampled" if answer.is_bound else threshold
        how_rare = f"exceeded with probability {chance} {record}"
        if result.settings.given == "return_period":
            period = format_period(result.settings.return_period)
            how_rare = f"with a return period of {period} ({result.conditions})"
        text = f"the {result.quantity} {how_rare} is {size}"
    elif answer.is_bound:
        bound = format_probability(answer.upper)
        text = (
            f"the {result.quantity} did not reach {threshold} in any sample: the probability is "
            f"below {bound} {record}"
        )
    else:
        text = f"the {result.quantity} reaches {threshold} with probability {chance} {record}"
    return f"{text[0].upper()}{text[1:]}." if result.finished else f"So far, {text}."


def key_figures(result: ReliabilityResult) -> list[tuple[str, str]]:
    answer = result.answer
    figures = [("95 % interval", interval_text(answer, result.unit))]
    if answer.cov is not None:
        figures.append(("Error in probability", _percent(answer.cov)))
    if answer.reliability_index is not None:
        figures.append(("Reliability index", f"{answer.reliability_index:.2f}"))
    if result.return_period is not None:
        name = "Return period" + " at this wind speed" * (result.settings.winds == "one")
        digits = 3 if answer.seeks_threshold else 2
        figures.append((name, format_period(result.return_period, digits)))
    figures.append(("Runs", f"{grouped(result.evaluations)}"))
    if (spread := repeat_spread(result)) is not None:
        figures.append((f"Spread of {len(result.repeats)} repeats", _percent(spread)))
    if result.check is not None:
        figures.append(("Monte Carlo check", interval_text(result.check.answer, result.unit)))
    return figures


def interval_text(answer: ReliabilityAnswer, unit: str) -> str:
    """The 95 % interval of the estimated probability or threshold."""
    if not answer.seeks_threshold:
        upper = format_probability(answer.upper)
        return (
            f"{format_probability(answer.lower)} to {upper}" if answer.lower else f"below {upper}"
        )
    low, high = answer.threshold_lower or 0.0, answer.threshold_upper
    if high is None:
        return f"above {format_quantity(low, unit)}"
    return f"{format_number(low / si_per(unit))} to {format_quantity(high, unit)}"


def repeat_spread(result: ReliabilityResult) -> float | None:
    """The standard deviation of the repeats' answers over their mean."""
    answers = [repeat.answer for repeat in result.repeats]
    if len(answers) < 2 or any(answer.is_bound for answer in answers):
        return None
    values = [a.threshold if a.seeks_threshold else a.probability for a in answers]
    return statistics.stdev(values) / abs(statistics.mean(values))


def loads_basis(loads: SpanLoads) -> str:
    """A note on how the moments along the span were obtained."""
    frame = "They are out of the rotor plane, positive downwind, and include no safety factor."
    if loads.solved.size:
        return (
            "These moments have the same probability of being exceeded, and were estimated at "
            f"{loads.solved.size} stations. {frame}"
        )
    return (
        f"These are the largest moments in the records that fail. {frame} The moment with the "
        "same probability at each station is higher, especially near the tip. To estimate it, "
        "add static load stations."
    )
