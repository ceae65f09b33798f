import numpy as np
import pytest

from solver.blade.table import Blade
from solver.fatigue.targets import TargetTable
from solver.project.campaign import opened_for
from solver.project.project import Project
from solver.rig.layout import Fixture, Layout


class Campaigns:
    """Tests of a uniform 40 m blade, whose edge frequency is `ratio` times that of flap."""

    @staticmethod
    def blade(ratio=2, planar=True, **columns):
        stiffness = {"flap_stiffness": [2e9] * 2, "edge_stiffness": [2e9 * ratio**2] * 2}
        blade = Blade(position=[0, 40], mass=[200] * 2, **stiffness, **columns)
        tables = {
            "targets.flap": TargetTable(position=[0, 10, 20], amplitude=[2e6, 1.2e6, 5e5]),
            "targets.edge": TargetTable(position=[0, 10, 20], amplitude=[1e6, 6e5, 2.5e5]),
        }
        return Project(blade=blade).updated(tables | {"rig.planar": planar})

    @staticmethod
    def with_test(project, direction, cut=None, **settings):
        driven = ("flap", "edge") if direction == "both" else (direction,)
        fixtures = [Fixture(kind="exciter", position=15, mass=100, direction=d) for d in driven]
        changes = {f"rig.{name}": value for name, value in settings.items()}
        layout = Layout.in_order(fixtures, cut)
        return opened_for(project, direction).updated(changes | {"rig.layout": layout})

    def separate(self, project):
        return self.with_test(self.with_test(project, "flap"), "edge")

    @staticmethod
    def write_series(path, phase=0.0, start_up=0.0):
        """600 s at 0.5 Hz. At the root, flap is 1000 kN m and edge 600; at 20 m, a third."""
        time = np.arange(30_001) / 50
        scale = np.where(time < start_up, 5.0, 1.0)
        flap, edge = 1000 * scale * np.cos(np.pi * time), 600 * np.cos(np.pi * time + phase)
        names = [f"{d} {x} m [kN m]" for x in (0, 20) for d in ("flap", "edge")]
        rows = np.column_stack([time, flap + 3000, edge, flap / 3, edge / 3])
        np.savetxt(path, rows, "%.8g", ",", header=",".join(["time [s]", *names]), comments="")
        return path


@pytest.fixture
def build():
    return Campaigns()
