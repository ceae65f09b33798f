"""The quality and speed of rig plans, and the rate of redraws while a fixture is dragged."""

import tempfile
from functools import partial
from itertools import product

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.exact.rod import build_rod
from solver.blade.exact.rod_modes import rod_modes
from solver.rig.mechanics.mounted_rod import _mounted
from solver.rig.mechanics.reduced_blade import reduced_blade
from solver.rig.mechanics.ritz_shapes import ritz_shapes
from solver.rig.solution import _solve_exactly
from solver.studies.examples.catalogue import load_example
from solver.studies.rig.plan import plan_rig
from solver.studies.sources import open_source
from tests.rig import cases

OPTIMUM = {"rig.search.objective": "overload"}
DRAG = """
    import math, time
    from gui.launch import open_window
    from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, Qt, QTimer
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication
    app = QApplication([])
    window = open_window()
    window.resize(1366, 730)
    page = window.show_page("Fatigue rig", "Plan")
    while page.shown is None or window.document.jobs.busy:
        app.processEvents()
        time.sleep(0.01)  # QTest.qWait would keep the lock that the worker needs.

    class Painted(QObject):
        positions = []

        def eventFilter(self, _, event):
            at = page.shown[0].layout.fixtures[1].position
            if event.type() == QEvent.Type.Paint and self.positions[-1:] != [at]:
                self.positions.append(at)
            return False

    painted, view = Painted(), page.stand.viewport()
    page.error.viewport().installEventFilter(painted)
    start, began = page.stand.place_of(1).toPoint(), time.perf_counter()

    def move():
        along = 80 - 80 * math.cos(3 * (time.perf_counter() - began))
        QTest.mouseMove(view, start + QPoint(round(along), 0))

    QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=start)
    loop, pointer = QEventLoop(), QTimer(interval=8)
    pointer.timeout.connect(move)
    pointer.start()
    QTimer.singleShot(3000, loop.quit)
    loop.exec()
    rate = len(painted.positions) / (time.perf_counter() - began)
    pointer.stop()
    QTest.mouseRelease(view, Qt.MouseButton.LeftButton, pos=start + QPoint(57, 0))
    began = time.perf_counter()
    waiting = QTimer(interval=2)
    waiting.timeout.connect(lambda: page.shown[0].beam == "exact" and loop.quit())
    waiting.start()
    loop.exec()
    print(1e3 / rate if FRAME else time.perf_counter() - began)
    window.document.jobs.shut_down()
"""


def run(bench):
    for name, (*_, best) in cases.REFERENCE_CASES.items():
        _reference_case(bench, name, cases.reference_case(bench.shared_data, name), best)
    _exact_plans(bench)
    limited = cases.with_every_limit()
    assert plan_rig(limited).feasible
    seconds = bench.seconds(lambda: _from_nothing(limited), repeats=3, warm=False)
    bench.figure("plan with air drag and every limit", seconds, "s", at_most=5)
    both = load_example("nrel-5mw").updated({"rig.direction": "both"} | OPTIMUM)
    bench.figure("biaxial plan with air drag", bench.seconds(lambda: plan_rig(both), 1, False), "s")
    for direction in DIRECTIONS:
        plan = plan_rig(load_example("lz40-rig").updated({"rig.direction": direction}))
        name = f"lz40 stand-in, {direction}: overload from 0 to 20 m"
        bench.figure(name, 100 * plan.best.overload, "%", at_most=3)
    with tempfile.TemporaryDirectory() as home:
        for frame, name, unit, most in (
            (True, "time between new layouts painted while dragging", "ms", 16),
            (False, "exact result after letting go", "s", 0.3),
        ):
            found, _ = bench.in_new_process(DRAG.replace("FRAME", str(frame)), SPANWISE_HOME=home)
            bench.figure(name, found, unit, at_most=most)
    if bench.full:
        _random_cases(bench)


def _exact_plans(bench):
    blade = next(bench.shared_data.glob("blades/iea_15mw/openfast/*/*BeamDyn.dat"))
    planar = cases.reference_case(bench.shared_data, "iea15-flap")
    iea = open_source(str(blade)).project.replace(targets=planar.targets, rig=planar.rig)
    projects = {
        "NREL 5 MW example": load_example("nrel-5mw"),
        "IEA 15 MW, full sections": iea.updated({"rig.planar": False}),
    }
    for (name, project), objective in product(projects.items(), ("overload", "practical")):
        case = project.updated({"rig.search.objective": objective})
        best, title = plan_rig(case).best, f"{name}, {objective} objective"
        bench.figure(f"{title}: overload", 100 * best.overload, "%")
        bench.figure(f"{title}: ballast", best.ballast / 1e3, "t")
        seconds = bench.seconds(partial(_from_nothing, case), repeats=3, warm=False)
        bench.figure(f"{title}: whole plan with its exact finish", seconds, "s", at_most=1)


def _from_nothing(project):
    """With no table of the blade left from an earlier plan."""
    for cached in (reduced_blade, ritz_shapes, build_rod, rod_modes, _mounted, _solve_exactly):
        cached.cache_clear()
    return plan_rig(project)


def _reference_case(bench, name, project, best):
    plans = [plan_rig(project.replace(seed=seed)) for seed in range(1, 11)]
    found = 100 * np.array([plan.best.overload for plan in plans])
    bench.figure(f"{name}: worst overload of ten seeds", found.max(), "%", at_most=100 * best + 0.2)
    ends = [{curve.optimiser: 100 * curve.best[-1] for curve in plan.convergence} for plan in plans]
    for swarm in ("de-apso", "apso"):
        bench.figure(f"{name}: median of {swarm}", np.median([each[swarm] for each in ends]), "%")
    behind = sum(each["auto"] > each["de-apso"] + 1e-3 for each in ends)
    bench.figure(f"{name}: seeds on which the descent alone trails DE-APSO", behind, at_most=0)
    seconds = bench.seconds(lambda: _from_nothing(project), warm=False)
    bench.figure(f"{name}: plan, alternatives, swarms and sensitivity", seconds, "s", at_most=1)


def _random_cases(bench):
    rng, gaps = np.random.default_rng(2024), []
    blades = [cases.reference_blade(bench.shared_data, name) for name in cases.BLADES]
    for index in range(30):
        project = cases.random_case(blades[index % 3], rng)
        long = {"rig.search.effort": 15, "rig.search.iterations": 600, "seed": 0}
        best = plan_rig(project.updated(long)).best.overload
        gaps += [plan_rig(project.replace(seed=seed)).best.overload - best for seed in (1, 2, 3)]
    gaps = 100 * np.array(gaps)
    name = "30 random cases x 3 seeds, against a search 15 times as long"
    bench.figure(f"{name}: worst", gaps.max(), "points")
    bench.figure("share of those within 0.2 points", 100 * np.mean(gaps <= 0.2), "%")
