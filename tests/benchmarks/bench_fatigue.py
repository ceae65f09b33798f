"""Rainflow against pyLife, a 1 GB log in bounded memory, and a million-point plot."""

import io
import tempfile
import time
from pathlib import Path

import numpy as np

from solver.fatigue.modal_identification import free_decay
from solver.fatigue.rainflow import count_cycles

_LOG_BYTES = 10**9
_GAUGES = 8

_TRACK = """
    import json, time
    from solver.core.progress import Progress
    from solver.fatigue.targets import Targets, TargetTable
    from solver.fatigue.rainflow import count_cycles
    from solver.project.project import Project
    from solver.studies.running_test import count_logs, track_test, with_logs

    count_cycles([0, 1, 0])
    project = Project(targets=Targets(flap=TargetTable(position=[0, 50], amplitude=[1e6, 1e6])))
    heard = [time.perf_counter()]
    progress = Progress(on_report=lambda *_: heard.append(time.perf_counter()))
    tracking = track_test(with_logs(project, count_logs(project, [{path!r}], progress))[0])
    silence = max(after - before for before, after in zip(heard, heard[1:]))
    print(json.dumps([time.perf_counter() - heard[0], silence, tracking.stations[0].cycles]))
"""
_RAINFLOW = """
    import contextlib, io, main
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        assert main.main(["rainflow", {path!r}, "--channel", "flap 0 m", "--json"]) == 0
"""


def run(bench):
    _counting(bench)
    _decays(bench, 0.05, frequency_goal=0.2)
    _decays(bench, 0.1, frequency_goal=None)
    bench.note(
        "At 10 % noise and 3 % damping the noise alone scatters any fit's frequency by 0.08 %."
    )
    with tempfile.TemporaryDirectory() as folder:
        _long_log(bench, Path(folder) / "log.csv", _write_csv)
        if bench.full:
            _long_log(bench, Path(folder) / "log.tdms", _write_tdms)
    _panning(bench)


def _counting(bench):
    from pylife.stress import rainflow

    noise = np.random.default_rng(0).normal(size=10**7)
    signals = {
        "white noise": noise,
        "random walk": np.cumsum(noise),
        "noisy sine": np.sin(0.1 * np.arange(noise.size)) + noise / 50,
    }
    for name, signal in signals.items():
        ours = bench.seconds(lambda signal=signal: count_cycles(signal))
        theirs = min(
            bench.seconds(lambda k=kind, s=signal: k(rainflow.LoopValueRecorder()).process(s), 3)
            for kind in (rainflow.FourPointDetector, rainflow.ThreePointDetector)
        )
        bench.figure(f"rainflow, 1e7 samples of {name}", ours, "s")
        bench.figure("  speed over pyLife's faster detector", theirs / ours, "x", at_least=2)


def _decays(bench, noise, frequency_goal):
    rng, errors = np.random.default_rng(1), []
    for _ in range(1000 if bench.full else 100):
        frequency, damping = rng.uniform(0.3, 1.5), 10 ** rng.uniform(-2.7, -1.5)
        turn = 2 * np.pi * frequency * np.arange(0, rng.uniform(60, 240), 0.02)
        values = np.exp(-damping * turn) * np.cos(
            turn * np.sqrt(1 - damping**2) + rng.uniform(0, 6)
        )
        values += rng.normal(0, noise, turn.size)
        peak = free_decay(values, 0.02, 20, 4)[1][0]
        errors.append([peak.frequency / frequency - 1, peak.damping / damping - 1])
    worst = 100 * np.abs(errors).max(axis=0)
    name = f"worst frequency of {len(errors)} decays with {100 * noise:g} % noise"
    bench.figure(name, worst[0], "%", at_most=frequency_goal)
    bench.figure("  worst damping", worst[1], "%", at_most=10)


def _stretch():
    """1,000 s of every gauge at 100 Hz: 800 cycles, in kN m."""
    wave = 1000 * np.sin(2 * np.pi * 0.8 * np.arange(100_000) / 100)
    return wave[:, None] + np.random.default_rng(2).normal(0, 5, (wave.size, _GAUGES))


def _write_csv(path):
    text = io.BytesIO()
    rows = np.column_stack([np.arange(100_000) / 100, _stretch()])
    np.savetxt(text, rows, "@%06.2f" + ",%.3f" * _GAUGES)
    repeats = _LOG_BYTES // text.tell() + 1
    with path.open("wb") as stream:
        names = ",".join(f"flap {5 * at} m [kN m]" for at in range(_GAUGES))
        stream.write(f"time [s],{names}\n".encode())
        for thousands in range(repeats):
            stream.write(text.getvalue().replace(b"@", b"%d" % thousands))
    return repeats


def _write_tdms(path):
    from nptdms import ChannelObject, TdmsWriter

    values, properties = _stretch(), {"wf_increment": 0.01, "unit_string": "kN m"}
    channels = [
        ChannelObject("rig", f"flap {5 * at} m", np.ascontiguousarray(each), properties)
        for at, each in enumerate(values.T)
    ]
    repeats = _LOG_BYTES // values.nbytes + 1
    with TdmsWriter(path) as writer:
        for _ in range(repeats):
            writer.write_segment(channels)
    return repeats


def _long_log(bench, path, write):
    repeats = write(path)
    name = f"{path.stat().st_size / 1e9:.2f} GB {path.suffix[1:].upper()} log"
    (seconds, silence, cycles), peak = bench.in_new_process(_TRACK.format(path=str(path)))
    assert abs(cycles - 800 * repeats) <= 1
    bench.figure(f"{name}, {_GAUGES} gauges tracked", seconds, "s")
    bench.figure("  peak memory", peak, "MB", at_most=500)
    bench.figure("  longest wait for progress or Cancel", silence, "s", at_most=0.5)
    peak = bench.in_new_process(_RAINFLOW.format(path=str(path)))[1]
    bench.figure("  peak memory of `rainflow --json` on one channel", peak, "MB", at_most=500)
    path.unlink()


def _panning(bench):
    from PySide6.QtWidgets import QApplication

    from gui.widgets.plot import Plot

    app = QApplication.instance() or QApplication([])
    plot, seconds = Plot("Signal", ("Time", "s"), ("Reading", "")), np.arange(10**6) / 100
    plot.resize(1020, 300)
    plot.show()
    noise = np.random.default_rng(3).normal(0, 0.05, seconds.size)
    plot.line("Reading", seconds, np.sin(5 * seconds) * np.exp(-seconds / 4000) + noise)
    for name, width in (("all of it", 1e4), ("a hundredth of it", 100)):
        began = time.perf_counter()
        for frame in range(60):
            plot.item.setXRange(frame * width / 600, frame * width / 600 + width, padding=0)
            app.processEvents()
            plot.viewport().repaint()
        rate = 60 / (time.perf_counter() - began)
        bench.figure(f"panning a million-point plot, showing {name}", rate, "frames/s", at_least=30)
    plot.close()
