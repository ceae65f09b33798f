"""The accuracy of modal identification over many simulated records."""

import time

import numpy as np

from solver.fatigue.modal.conditioning import bridged
from solver.fatigue.modal.identification import identify
from tests.fatigue.modal.records import ambient_record, pulled_record


def _single_decays(bench, noise, frequency_goal):
    rng, errors = np.random.default_rng(1), []
    for _ in range(1000 if bench.full else 100):
        frequency, damping = rng.uniform(0.3, 1.5), 10 ** rng.uniform(-2.7, -1.5)
        turn = 2 * np.pi * frequency * np.arange(0, rng.uniform(60, 240), 0.02)
        phase = turn * np.sqrt(1 - damping**2) + rng.uniform(0, 6)
        values = np.exp(-damping * turn) * np.cos(phase) + rng.normal(0, noise, turn.size)
        mode = identify(values, 0.02).modes[0]
        errors.append([mode.frequency / frequency - 1, mode.damping / damping - 1])
    worst = 100 * np.abs(errors).max(axis=0)
    name = f"worst frequency of {len(errors)} decays with {100 * noise:g} % noise"
    bench.figure(name, worst[0], "%", at_most=frequency_goal)
    bench.figure("  worst damping", worst[1], "%", at_most=10)


def _repeated_pulls(bench):
    count, errors, usable, spent = 300 if bench.full else 60, [], [], 0.0
    for seed in range(count):
        record, began = pulled_record(seed), time.process_time()
        found = identify(bridged(record.values, record.gaps), record.step, gaps=record.gaps)
        spent += time.process_time() - began
        frequency, damping = record.modes[0]
        mode = min(found.modes, key=lambda each: abs(each.frequency - frequency))
        errors.append([mode.frequency / frequency - 1, mode.structural / damping - 1])
        usable.append(mode.has_sure_damping)
    errors = 100 * np.abs(errors)
    name = f"worst frequency of {count} records of repeated pulls"
    bench.figure(name, errors[:, 0].max(), "%", at_most=0.5)
    bench.figure("  records with a usable damping", 100 * np.mean(usable), "%", at_least=90)
    within = 100 * np.mean(errors[usable, 1] < 10)
    bench.figure("  usable structural dampings within 10 %", within, "%", at_least=95)
    bench.figure("  worst usable structural damping", errors[usable, 1].max(), "%")
    bench.figure("  CPU time of one record", spent / count, "s")


def _ambient(bench):
    count = 300 if bench.full else 60
    found = [identify(each.values, each.step) for each in map(ambient_record, range(count))]
    wrong = sum(each.kind == "decay" for each in found)
    bench.figure(f"ambient records of {count} that are taken for decays", wrong, "", at_most=0)


def run(bench):
    _single_decays(bench, 0.05, 0.2)
    _single_decays(bench, 0.1, None)
    _repeated_pulls(bench)
    _ambient(bench)
