"""Logs of a 1 Hz test with two gauges, whose targets are 1000 and 600 kN m for 10,000 cycles."""

import numpy as np

from solver.fatigue.targets import Targets, TargetTable
from solver.project.project import Project
from solver.studies.measurements.running_test import count_logs, track_test, with_logs

TABLE = TargetTable(position=[0, 20], amplitude=[1e6, 2e5], cycles=1e4)
PROJECT = Project(targets=Targets(flap=TABLE))
TIME = np.arange(0, 1000, 0.05)
WAVE = np.sin(2 * np.pi * TIME)


def log_text(time, moments, start=None, unit="kN m"):
    """`moments` are by position."""
    clock = [f"{each:.3f}" for each in time.tolist()]
    if start:
        clock = (np.datetime64(start) + np.rint(1000 * time).astype("m8[ms]")).astype(str).tolist()
    heading = ["time" if start else "time [s]", *(f"flap {at} m [{unit}]" for at in moments)]
    row = "%s" + ",%.4f" * len(moments) + "\n"
    rows = zip(clock, *(column.tolist() for column in moments.values()), strict=True)
    return ",".join(heading) + "\n" + "".join(map(row.__mod__, rows))


def written(
    folder, root=1000 * WAVE, middle=660 * WAVE, time=TIME, name="log.csv", start=None, unit="kN m"
):
    moments = {at: each for at, each in ((0, root), (10, middle)) if each is not None}
    (folder / name).write_text(log_text(time, moments, start, unit))
    return folder / name


def added(project, *paths):
    return with_logs(project, count_logs(project, paths))[0]


def tracked(*paths):
    return track_test(added(PROJECT, *paths))
