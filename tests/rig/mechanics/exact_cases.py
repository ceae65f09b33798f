"""Runs a layout on the linear and the exact beam, without the rest of the rig."""

import numpy as np

from solver.rig.mechanics.exact import exact_resonance
from solver.rig.mechanics.reduced_blade import AXIS, FINE, StandModel, reduced_blade
from solver.rig.mechanics.resonance import LayoutBatch, LoadedBlade
from solver.rig.settings import Air


def batch_of(layout, end):
    """From rows as in the reference file, with an optional `offset_m`."""

    def column(key, *kinds):
        return np.array([row.get(key, 0.0) * (not kinds or row["kind"] in kinds) for row in layout])

    along = np.eye(2)[[AXIS[row.get("direction", "flap")] for row in layout]]
    share = along * np.array([row["kind"] == "exciter" for row in layout])[:, None]
    return LayoutBatch(
        position=column("position_m").astype(float)[None],
        carried=column("mass_kg", "mass", "exciter").astype(float)[None],
        floor_mass=(along * column("mass_kg", "decoupled")[:, None])[None],
        spring=(along * 1e3 * column("stiffness_kn_per_m")[:, None])[None],
        share=share / np.maximum(share.sum(axis=0), 1),
        cut=np.array([end], float),
        offset=column("offset_m"),
    )


class Stand:
    def __init__(self, blade, layout, directions, stations, *, cut=None, air=Air(), **more):  # noqa: B008
        self.blade, self.stations = blade, np.array(stations, float)
        self.axes = [AXIS[each] for each in directions]
        self.ratio, self.phase = more.get("ratio", 0), more.get("phase", 0.0)
        self.down, self.tilt = more.get("down", (self.axes[0], 1)), more.get("tilt", 0.0)
        pitch, root = more.get("pitch", 0.0), more.get("root_stiffness")
        self.mounting = StandModel(directions, False, pitch, root, air, more.get("twisted", False))
        self.batch = batch_of(layout, cut or blade.length)

    def _goal(self, root, tip):
        required = np.zeros((2, self.stations.size))
        required[self.axes, 0] = root
        return required, np.zeros(2) + tip

    def linear(self, root=0.0, tip=0.0, detail=FINE, passes=200):
        cuts, stations = tuple(self.batch.cut), tuple(self.stations)
        reduced = reduced_blade(self.blade, self.mounting, cuts, stations, detail)
        required, tip = self._goal(root, tip)
        return LoadedBlade(reduced, self.batch).resonate(
            self.axes, self.ratio, passes, required[None], tip[None], self.phase
        )

    def exact(self, root=0.0, tip=0.0, force=None):
        set_up = self.blade, self.mounting, self.down, self.tilt, self.batch, self.stations
        start = self.linear(root, tip)
        return exact_resonance(
            *set_up, start, self.ratio, self.phase, *self._goal(root, tip), force
        )


def reference_stand(blade, reference, name):
    """The stand of one reference test, and its root moments [N m]."""
    case = reference[name]["case"]
    directions = (case["direction"],) if "direction" in case else ("flap", "edge")
    more = {"ratio": case.get("ratio", 0), "phase": np.radians(case.get("phase_deg", 0))}
    stand = Stand(blade, case["layout"], directions, reference["stations_m"], **more)
    return stand, 1e3 * np.array(case["root_knm"])
