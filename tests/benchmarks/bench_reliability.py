"""Spread, bias, speed, memory and honesty of the rare-event estimators."""

import time

import numpy as np

from solver.core.units import DEGREE, RPM
from solver.presentation.reliability import summary
from solver.studies.examples.catalogue import load_example
from solver.studies.reliability.estimate import estimate_reliability
from solver.studies.response.rotor import on_schedule
from tests.reliability import known_answers as known

FIFTY_YEARS = 3.8e-7
PUBLISHED_PITCH = {15.0: 10.45, 25.0: 23.47}  # NREL/TP-500-38060, table 7-1.


def run(bench):
    solve(example(), method="mc", monte_carlo_samples=64)  # Compiles.
    spread_near_3e_4(bench)
    fifty_years(bench)
    memory(bench)
    coverage(bench)
    if bench.full:
        lifetime(bench)
        for speed in PUBLISHED_PITCH:
            published_experiment(bench, speed)


def example():
    return load_example("nrel-5mw")


def solve(project, seed=1, **settings):
    return estimate_reliability(
        project.replace(seed=seed, reliability=project.reliability.replace(**settings))
    )


def standard_errors_apart(first, second):
    """Each is an estimate and its standard error."""
    return abs(first[0] - second[0]) / np.hypot(first[1], second[1])


def with_error(answer):
    return answer.probability, answer.probability * answer.cov


def spread_near_3e_4(bench):
    count = 30 if bench.full else 5
    result = solve(example(), target_cov=0.002, max_evaluations=3700, repeats=count)
    found = np.array([repeat.answer.probability for repeat in result.repeats])
    spread = found.std(ddof=1) / found.mean()
    bench.figure(f"auto, 3,700 runs: mean of {count} repeats", found.mean())
    bench.figure(f"auto, 3,700 runs: spread of {count} repeats", 100 * spread, "%", at_most=12)
    stated = np.median([repeat.answer.cov for repeat in result.repeats])
    bench.figure("auto, 3,700 runs: stated error", 100 * stated, "%")
    if bench.full:
        plain = solve(example(), seed=2, method="mc", monte_carlo_samples=200_000).answer
        bench.figure(f"Monte Carlo, 200,000 runs (error {plain.cov:.0%})", plain.probability)
        ours = found.mean(), found.mean() * spread / np.sqrt(count)
        apart = standard_errors_apart(ours, with_error(plain))
        bench.figure("auto against Monte Carlo", apart, "s.e.", at_most=2)
        subset = solve(example(), seed=3, method="subset", repeats=10)
        bench.figure(
            f"subset, 10 x 3,700 runs (error {subset.answer.cov:.0%})", subset.answer.probability
        )
        apart = standard_errors_apart(with_error(subset.answer), with_error(plain))
        bench.figure("subset against Monte Carlo", apart, "s.e.", at_most=2)


def fifty_years(bench):
    start = time.perf_counter()
    result = solve(example(), given="probability", probability=FIFTY_YEARS)
    bench.figure("3.8e-7 at 15 m/s: time", time.perf_counter() - start, "s", at_most=60)
    bench.figure("3.8e-7 at 15 m/s: error", 100 * result.answer.cov, "%", at_most=15)
    bench.figure("3.8e-7 at 15 m/s: runs", result.evaluations)
    bench.figure("3.8e-7 at 15 m/s: root moment", result.answer.threshold / 1e3, "kN m")
    if bench.full:
        at = {"moment_threshold": result.answer.threshold}
        auto = solve(example(), seed=2, repeats=30, **at)
        found = np.array([repeat.answer.probability for repeat in auto.repeats])
        bench.figure("  auto at that moment: mean of 30 repeats", found.mean())
        bench.figure("  their spread", 100 * found.std(ddof=1) / found.mean(), "%", at_most=15)
        long = solve(example(), seed=3, method="subset", level_samples=5000, repeats=4, **at).answer
        bench.figure(f"  subset, 4 x 5,000 a level (error {long.cov:.0%})", long.probability)
        apart = standard_errors_apart(with_error(auto.answer), with_error(long))
        bench.figure("  auto against subset", apart, "s.e.", at_most=2)


def lifetime(bench):
    start = time.perf_counter()
    result = solve(example(), given="return_period", winds="lifetime", target_cov=0.15)
    bench.figure("50-year root moment over the lifetime: time", time.perf_counter() - start, "s")
    bench.figure("50-year root moment over the lifetime: runs", result.evaluations)
    bench.note(summary(result))
    worst = max(result.shares, key=lambda share: share.failure_share).speed
    project, at = on_schedule(example(), worst), {"moment_threshold": result.answer.threshold}
    auto = solve(project, seed=2, **at).answer
    subset = solve(project, seed=3, method="subset", level_samples=10_000, **at).answer
    bench.figure(f"  at {worst:.1f} m/s, in stall: auto (error {auto.cov:.0%})", auto.probability)
    bench.figure(f"  subset, 10,000 a level (error {subset.cov:.0%})", subset.probability)
    apart = standard_errors_apart(with_error(auto), with_error(subset))
    bench.figure("  auto against subset", apart, "s.e.", at_most=2)


def memory(bench):
    def peak(**settings):
        script = f"from tests.benchmarks.bench_reliability import *; solve(example(), **{settings})"
        return bench.in_new_process(script)[1]

    bench.figure("peak memory: subset, 3,700 runs", peak(method="subset"), "MB", at_most=1500)
    if bench.full:
        tenfold = peak(method="subset", level_samples=10_000)
        bench.figure("peak memory: subset, 37,000 runs", tenfold, "MB", at_most=2000)
        few, many = (peak(method="mc", monte_carlo_samples=n) for n in (2000, 20_000))
        bench.figure("peak memory: Monte Carlo, 2,000 runs", few, "MB")
        bench.figure("peak memory: Monte Carlo, 20,000 runs", many, "MB", at_most=round(1.1 * few))


def coverage(bench):
    """Each case: a name, a known problem, repeats in the full benchmark, and settings."""
    rare, subset = 3e-4, {"method": "subset"}
    plain = {"method": "mc", "monte_carlo_samples": 30_000}
    cases = [
        ("Monte Carlo, two regions, 3e-4", known.two_planes(rare, 4), 200, plain),
        ("subset, 1,000 dimensions, 3.1e-4", known.plane(3.1e-4), 200, subset),
        ("subset, 1,000 dimensions, 1e-7", known.plane(1e-7), 200, subset),
        ("subset, two regions, 3e-4", known.two_planes(rare), 200, subset),
        ("published, sum of phases, 3e-4", known.phase_sum(rare), 200, {"method": "published"}),
        (
            "published, two regions, 3e-4",
            known.phase_sum(rare, both_signs=True),
            200,
            {"method": "published"},
        ),
        ("auto, two regions, 3e-4", known.two_planes(rare), 100, {"target_cov": 0.15}),
        ("auto, saturating process, 3e-4", known.peak_of_noise(rare), 100, {}),
        ("auto, saturating process, 3.8e-7", known.peak_of_noise(FIFTY_YEARS), 100, {}),
        (
            "auto, two-region process, 3e-4",
            known.peak_of_noise(rare, "two-sided", 255),
            100,
            {"target_cov": 0.15},
        ),
    ]
    for name, problem, count, settings in cases if bench.full else cases[1:4:2]:
        repeats = known.repeat(problem, count, **settings)
        bench.figure(f"coverage of {count}: {name}", 100 * repeats.coverage, "%", at_least=90)
        bench.note(
            f"  mean over truth {repeats.mean:.3f} +- {repeats.standard_error:.3f}, spread "
            f"{repeats.spread:.0%}, stated {repeats.stated_cov:.0%}, runs {repeats.evaluations:.0f}"
        )


def published_project(speed):
    return example().updated(
        {
            "wind.speed": speed,
            "wind.profile": "log",
            "wind.roughness": 0.03,
            "wind.turbulence": "roughness",
            "wind.spectrum": "kaimal-simiu",
            "wind.coherence": "davenport",
            "wind.coefficients": "phases",
            "operation.rotor_speed": 12.1 * RPM,
            "operation.pitch": PUBLISHED_PITCH[speed] * DEGREE,
        }
    )


def published_experiment(bench, speed):
    """The threshold comes from a run of its own, which the compared runs do not share."""
    project, method = published_project(speed), {"method": "published"}
    pilot = solve(project, seed=1, given="probability", probability=3e-4, **method)
    at = {"moment_threshold": round(pilot.answer.threshold, -4)}
    bench.note(f"published experiment, {speed:g} m/s, at {at['moment_threshold'] / 1e3:,.0f} kN m")
    plain = solve(project, seed=2, method="mc", monte_carlo_samples=100_000, **at).answer
    bench.figure(f"  Monte Carlo, 100,000 runs (error {plain.cov:.0%})", plain.probability)
    five = solve(project, seed=3, repeats=5, **method, **at)
    for repeat in five.repeats:
        name = f"  subset, {repeat.evaluations:,} runs (error {repeat.answer.cov:.0%})"
        bench.figure(name, repeat.answer.probability)
    bench.note(f"  thresholds {[round(rung.threshold / 1e3) for rung in five.rungs]} kN m")
    bench.note(f"  acceptance {[round(level.acceptance, 2) for level in five.levels[1:]]}")
    apart = standard_errors_apart(with_error(five.answer), with_error(plain))
    bench.figure("  their mean against Monte Carlo", apart, "s.e.", at_most=2)
    far = solve(project, seed=4, moment_threshold=22e6, **method)
    bench.note(f"  {summary(far)} Highest response {far.levels[-1].responses[-1] / 1e3:,.0f} kN m.")
