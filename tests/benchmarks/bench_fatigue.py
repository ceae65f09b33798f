"""Rainflow against pyLife, days of logs in bounded memory, and a million-point plot."""

import io
import shutil
import tempfile
import time
from pathlib import Path

import numpy as np

from solver.fatigue.rainflow import count_cycles

_LOG_BYTES = 10**9
_GAUGES = 8

_TRACK = """
    import json, time
    from solver.core.progress import Progress
    from solver.fatigue.targets import Targets, TargetTable
    from solver.project.project import Project
    from solver.studies.measurements.running_test import count_logs, track_test, with_logs

    table = TargetTable(position=[0, 200], amplitude=[1e6, 1e6])
    project = Project(targets=Targets(flap=table, edge=table))
    project = project.updated({{"measurements.tested": "both"}})
    heard, began = [time.perf_counter()], time.process_time()
    progress = Progress(on_report=lambda *_: heard.append(time.perf_counter()))
    tracking = track_test(with_logs(project, count_logs(project, {paths!r}, progress))[0])
    silence = max(after - before for before, after in zip(heard, heard[1:]))
    wall, cpu = time.perf_counter() - heard[0], time.process_time() - began
    root = tracking.stations[0]
    print(json.dumps([wall, cpu, silence, root.cycles, root.damage * root.goal.cycles]))
"""
_RAINFLOW = """
    import contextlib, io, main
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        assert main.main(["rainflow", {path!r}, "--channel", "flap 0 m", "--json"]) == 0
"""


def run(bench):
    _counting(bench)
    with tempfile.TemporaryDirectory() as folder:
        _days(bench, Path(folder))
        _long_log(bench, Path(folder) / "log.csv", _write_csv)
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


def _write_tdms(path, seconds):
    """A biaxial test on 64 channels at 100 Hz, with 2 % of noise and of hum, a segment a minute."""
    from nptdms import ChannelObject, TdmsWriter

    time = np.arange(60_000) / 100
    waves = {"flap": np.sin(np.pi * time), "edge": np.sin(1.6 * np.pi * time)}
    hum, rng = 0.02 * np.sin(2 * np.pi * 60 * time), np.random.default_rng(4)
    signals = {
        f"{direction} {2 * at} m": 1000 * (wave + hum + rng.normal(0, 0.02, time.size))
        for direction, wave in waves.items()
        for at in range(32)
    }
    properties = {"wf_increment": 0.01, "unit_string": "kN m"}
    segments = [
        [
            ChannelObject("rig", name, np.float32(each[rows]), properties)
            for name, each in signals.items()
        ]
        for rows in np.split(np.arange(time.size), 10)
    ]
    with TdmsWriter(path) as writer:
        for minute in range(round(seconds / 60)):
            writer.write_segment(segments[minute % 10])


def _tracked(bench, path, seconds):
    _write_tdms(path, seconds)
    (wall, cpu, _, cycles, damage), peak = bench.in_new_process(_TRACK.format(paths=[str(path)]))
    assert abs(cycles - seconds / 2) <= 1 + 1e-4 * seconds
    assert abs(damage / (seconds / 2) - 1) < 0.03
    path.unlink()
    return wall, cpu, peak


def _days(bench, folder, day=86_400):
    _tracked(bench, folder / "compile.tdms", 600)
    wall, cpu, peak = _tracked(bench, folder / "day.tdms", day)
    bench.figure("a day of 64 channels at 100 Hz, tracked from TDMS", wall, "s", at_most=60)
    bench.figure("  CPU time", cpu, "s")
    bench.figure("  peak memory", peak, "MB", at_most=500)
    if not bench.full:
        return
    if shutil.disk_usage(folder).free < 1.2 * (needed := 10 * day * 100 * 64 * 4):
        bench.missed.append(
            f"ten days of logs were not run: they need {needed / 1e9:.0f} GB of disk"
        )
        return
    _, longer, higher = _tracked(bench, folder / "ten days.tdms", 10 * day)
    bench.figure("ten days: CPU time over one day's", longer / cpu, "x", at_most=11)
    bench.figure("  peak memory over one day's", higher / peak, "x", at_most=1.1)


def _long_log(bench, path, write):
    repeats = write(path)
    name = f"{path.stat().st_size / 1e9:.2f} GB {path.suffix[1:].upper()} log"
    (seconds, _, silence, cycles, _), peak = bench.in_new_process(_TRACK.format(paths=[str(path)]))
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
