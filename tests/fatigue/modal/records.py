"""Modal tests simulated from the equation of motion, which shares nothing with the fit."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

EXCITATIONS = ("strike", "hold", "hand", "nudge", "brake")


def response(force, step, frequency, damping, drag=0.0, sensor="strain"):
    """x'' + 2 zeta w x' + c |x'| x' + w^2 x = w^2 force; `drag` is c's damping ratio at x = 1.

    Each step is exact for the linear part, with the force and drag applied as an impulse.
    """
    turn = 2 * np.pi * frequency
    pole = complex(-damping, np.sqrt(1 - damping**2)) * turn
    ratio, kick = np.exp(pole * step), -1j * step / pole.imag
    if drag:
        state, states, quadratic = 0j, [], drag * 3 * np.pi / 4
        for push in (turn**2 * force).tolist():
            state *= ratio
            speed = (state * pole).real
            speed += (push - quadratic * abs(speed) * speed) * step / 2
            state += kick * (push - quadratic * abs(speed) * speed)
            states.append(state)
        states = np.array(states)
    else:
        states = lfilter([kick * turn**2], [1, -ratio], force)
    if sensor == "strain":
        return states.real
    return -(states * pole**2).real / turn**2 - np.clip(force, -1.5, 1.5)


@dataclass
class Record:
    values: np.ndarray
    step: float
    modes: list
    pulls: int
    gaps: np.ndarray
    story: str


def pulled_force(rng, time, frequency, damping, how, starts):
    """A force that leaves an amplitude of about 0.5 to 1 at each start."""
    force, step, turn = np.zeros_like(time), time[1], 2 * np.pi * frequency
    for start in starts:
        size, before = rng.uniform(0.5, 1), (start - time) * frequency
        if how == "hold":
            ramp, hold = rng.uniform(2, 5), rng.uniform(1, 5)
            share = np.clip((ramp + hold - before) / ramp, 0, 1)
            force += size * share**2 * (3 - 2 * share) * (before > 0)
        elif how == "hand":
            cycles = rng.uniform(4, 10)
            uneven = 1 + 0.2 * np.sin(time * frequency * rng.uniform(0.5, 2))
            wave = np.sin(turn * time * rng.uniform(0.99, 1.01) + rng.uniform(0, 6)) * uneven
            force += (
                size * (1 / (np.pi * cycles) + damping) * wave * (before > 0) * (before < cycles)
            )
        else:
            force[int(start / step)] += size / (turn * step)
    return force


def pulled_record(seed, how=None, close=None, wind=0.0):
    """Two to four pulls of a blade, with a random choice of what loggers add."""
    rng = np.random.default_rng(seed)
    how = how or EXCITATIONS[seed % len(EXCITATIONS)]
    frequency, damping = rng.uniform(0.3, 1.5), np.exp(rng.uniform(np.log(0.002), np.log(0.02)))
    step, pulls = 1 / rng.choice([20, 25, 50]), int(rng.integers(2, 5))
    life = 1 / (2 * np.pi * frequency * damping)
    lengths = life * rng.uniform(1.0, 3.5, pulls) + 16 / frequency
    starts = 14 / frequency + np.append(0, np.cumsum(lengths[:-1]))
    time = np.arange(0, starts[-1] + lengths[-1], step)
    force = pulled_force(rng, time, frequency, damping, how, starts)
    if how == "nudge":
        knock = rng.uniform(0.05, 0.3) / (2 * np.pi * frequency * step)
        force[int((starts[0] + rng.uniform(0.2, 0.7) * lengths[0]) / step)] += knock
    sensor, drag = rng.choice(["strain", "accelerometer"]), damping * rng.choice([0, 0.5, 1.5])
    close = rng.random() < 0.2 if close is None else close
    drag *= not close
    force += wind * rng.normal(size=time.size) * np.sqrt(2 * damping / (np.pi * frequency * step))
    values = response(force, step, frequency, damping, drag, sensor)
    if how == "brake":
        # A hand stops the blade before the next pull.
        values = np.zeros_like(time)
        for start, length in zip(starts, lengths, strict=True):
            own = force * (np.abs(time - start) < 2 * step)
            late = np.maximum(time - start - 0.8 * length + 6 / frequency, 0) * frequency
            values += response(own, step, frequency, damping, drag, sensor) * np.exp(-0.3 * late)
    modes = [(frequency, damping)]
    ratios = [1 + rng.choice([-1, 1]) * rng.uniform(max(0.02, 4 * damping), 0.12)] * int(close)
    ratios += [rng.uniform(1.25, 1.9), rng.uniform(2.4, 3.8)][: rng.integers(0, 3)]
    for ratio in ratios:
        modes.append((frequency * ratio, damping * rng.uniform(0.7, 1.5)))
        share = rng.uniform(0.1, 0.8) / max(ratio, 1)
        values = values + share * response(force, step, *modes[-1], sensor=sensor)
    story = f"{how} x{pulls} {sensor} drag={drag / damping:g} ratios={np.round(ratios, 3)}"
    noise = rng.choice([0.001, 0.01, 0.03])
    values += rng.normal(0, noise, time.size) + rng.normal(0, 5) + rng.normal() * time / time[-1]
    values += rng.choice([0, 0.04]) * np.sin(2 * np.pi * rng.uniform(49.9, 50.1) * time)
    values += 0.1 * np.sin(rng.uniform(2, 12) * time / time[-1])
    gaps, fault = np.zeros(time.size, dtype=bool), rng.choice(["", "clip", "gap", "spikes"])
    if fault == "clip":
        middle, reach = np.median(values), 0.4 * np.ptp(values)
        values = np.clip(values, middle - reach, middle + reach)
    elif fault == "gap":
        gaps[rng.integers(0, time.size, 20)] = True
        first = rng.integers(0, time.size)
        gaps[first : first + int(rng.uniform(0.5, 6) / frequency / step)] = True
    elif fault == "spikes":
        values[rng.integers(0, time.size, 5)] += rng.normal(0, 10, 5)
    return Record(values, step, modes, pulls, gaps, f"{story} noise={noise} {fault}")


def ambient_record(seed, cycles=200, ratios=(1.0,)):
    rng = np.random.default_rng(seed)
    frequency, damping = rng.uniform(0.3, 1.5), np.exp(rng.uniform(np.log(0.002), np.log(0.02)))
    step = 1 / (frequency * rng.uniform(10, 25))
    lead, count = int(1 / (damping * frequency * step)), int(cycles / frequency / step)
    modes = [(frequency * ratio, damping) for ratio in ratios]
    values = sum(response(rng.normal(size=lead + count), step, *mode)[lead:] for mode in modes)
    noise = rng.choice([0.001, 0.05, 0.3])
    values = values / values.std() + rng.normal(0, noise, count) + 3
    return Record(values, step, modes, 0, np.zeros(count, dtype=bool), f"noise={noise}")
