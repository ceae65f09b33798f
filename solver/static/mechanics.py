"""The blade bent by its cables and its weight (docs/theory/static.md)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.blade.exact.rod import Rod, build_rod
from solver.blade.exact.state import Points
from solver.blade.exact.static import SEGMENTS_FOR_SHAPE, PointLoad, StaticLoads, solve_static
from solver.blade.sections import EDGE, FLAP, compliance, flexible, interpolated
from solver.blade.table import Blade
from solver.core.arrays import Floats
from solver.core.units import GRAVITY
from solver.static.results import SpanValues
from solver.static.settings import Pull, StaticTest, StrainGauge

_SPAN = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class MountedBlade:
    """`blade` ends at any cut. `root_stiffness` [N m/rad] is None for a rigid root."""

    blade: Blade
    test: StaticTest
    planar: bool
    root_stiffness: float | None = None

    @cached_property
    def rod(self) -> Rod:
        if not self.planar:
            return build_rod(self.blade, self.root_stiffness, SEGMENTS_FOR_SHAPE)
        blade, angle = self.blade, self.test.angle
        # A beam that is free to bend in both directions, seen along the pull.
        stiffness = 1 / (
            np.cos(angle) ** 2 / blade.flap_stiffness + np.sin(angle) ** 2 / blade.edge_stiffness
        )
        plain = Blade(
            position=blade.position,
            mass=blade.mass,
            flap_stiffness=stiffness,
            edge_stiffness=stiffness,
        )
        return build_rod(plain, None, SEGMENTS_FOR_SHAPE)

    @cached_property
    def axes(self) -> Floats:
        """(3, 3): rows along the pull, 90 degrees further round, and along the span."""
        cos, sin = np.cos(self.test.angle), np.sin(self.test.angle)
        return np.array([[cos, -sin, 0], [-sin, -cos, 0], _SPAN])

    @cached_property
    def gravity(self) -> Floats:
        along, across, _ = self.axes
        sideways = across * (0 if self.planar else -1 if self.test.inverted else 1)
        return np.asarray(
            GRAVITY * {"down": along, "up": -along, "sideways": sideways}[self.test.pull]
        )

    def anchor(self, pull: Pull) -> Floats | None:
        if pull.anchor_distance is None:
            return None
        position = pull.position if pull.anchor_position is None else pull.anchor_position
        return np.asarray(position * _SPAN + pull.anchor_distance * self.axes[0])


class BentBlade:
    """The equilibrium with a `share` of each pull's force, and all the weight.

    `aims` (pull, 3) are fixed directions for the forces, in place of the anchors.
    """

    def __init__(
        self,
        mounted: MountedBlade,
        pulls: Sequence[Pull],
        share: float = 1.0,
        aims: Floats | None = None,
    ) -> None:
        self.mounted, self.pulls, rod = mounted, pulls, mounted.rod
        self.position = np.array([each.position for each in pulls], float)
        self.anchors = [mounted.anchor(each) if aims is None else None for each in pulls]
        self.aims = np.tile(mounted.axes[0], (len(pulls), 1)) if aims is None else aims.copy()
        loads = []
        for pull, anchor, aim in zip(pulls, self.anchors, self.aims, strict=True):
            weight, force = pull.saddle_mass * mounted.gravity, share * pull.force
            if anchor is None:
                loads.append(PointLoad(pull.position, weight + force * aim))
            else:
                loads.append(PointLoad(pull.position, weight, tension=force, anchor=anchor))
        self._state = solve_static(StaticLoads(rod, mounted.gravity, loads))
        self.saddles: Floats = self._state.places[0]
        for at, anchor in enumerate(self.anchors):
            if anchor is not None:
                cable = anchor - self.saddles[at]
                self.aims[at] = cable / np.linalg.norm(cable)

    def places(self, positions: Floats) -> Floats:
        """(position, 3): the elastic centres."""
        return Points.on(self.mounted.rod, positions).places(self._state.poses)[0]

    def deflection(self, positions: Floats) -> Floats:
        moved = self.places(positions) - self.mounted.rod.axis.centre(positions)
        # The first joint holds half a segment's flexibility, but the root face itself is clamped.
        return np.where(positions > 0, moved @ self.mounted.axes[0], 0.0)

    def section_axes(self, positions: Floats) -> Floats:
        """(position, 3, 3): the mounted blade's axes, as rows, turned with each section."""
        turned = self._state.rotation(positions)[0] @ self.mounted.rod.axis.untwisted(positions)
        return np.asarray(self.mounted.axes @ turned.swapaxes(1, 2))

    def moments(self, positions: Floats) -> Floats:
        """(position, 3): in the test's direction, across it, and in torsion."""
        rod, angle = self.mounted.rod, self.mounted.test.angle
        local = self._state.moments(Points.on(rod, positions), rod.axis.untwisted(positions))[0]
        cos, sin = np.cos(angle), np.sin(angle)
        return np.asarray(local @ np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]))

    def influence(self, positions: Floats) -> Floats:
        """(position, pull): the test moment of a unit force in each cable, on this shape [m]."""
        arms = self.saddles - self.places(positions)[:, None]
        about = -self.section_axes(positions)[:, None, 1]
        outboard = self.position >= positions[:, None]
        return np.asarray((np.cross(arms, self.aims) * about).sum(axis=2) * outboard)

    def force_outboard(self, positions: Floats) -> Floats:
        """(position, 3): the sum of the forces on the blade beyond each position."""
        rod = self.mounted.rod
        masses = np.append(np.cumsum(rod.inertia[::-1, 0, 0])[::-1], 0)
        weight = np.outer(np.interp(positions, rod.edges, masses), self.mounted.gravity)
        return np.asarray(weight + (self.position >= positions[:, None]) @ self._state.forces[0])

    def curvatures(self, positions: Floats) -> Floats:
        """(position, 2): flap and edge curvature about the chord's axes [1/m]."""
        blade, rod = self.mounted.blade, self.mounted.rod
        bending = self._state.moments(Points.on(rod, positions), rod.axis.frame(positions))[0]
        if self.mounted.planar:
            stiffness = [blade.at(f"{name}_stiffness", positions) for name in ("flap", "edge")]
            return np.asarray(bending[:, :2] / np.transpose(stiffness))
        matrices = interpolated(blade.position, rod.axis.stiffness, positions)
        flexibility = compliance(matrices, flexible(rod.axis.stiffness))
        pair = flexibility[:, [FLAP, EDGE]][:, :, [FLAP, EDGE]]
        return np.asarray(np.matvec(pair, bending[:, :2]))

    def strains(self, gauges: Sequence[StrainGauge]) -> Floats:
        """Positive in tension. A positive moment compresses the side that it bends toward."""
        offsets = np.array([[each.to_suction, each.to_leading] for each in gauges])
        curvatures = self.curvatures(np.array([each.position for each in gauges]))
        return np.asarray(-(curvatures * offsets).sum(axis=1))

    def values(self, positions: Floats) -> SpanValues:
        moment, cross, torsion = self.moments(positions).T
        return SpanValues(
            position=positions,
            moment=moment,
            cross=cross,
            torsion=torsion,
            shear=(self.force_outboard(positions) * self.section_axes(positions)[:, 0]).sum(axis=1),
            deflection=self.deflection(positions),
            curvature=np.linalg.norm(self.curvatures(positions), axis=1),
        )

    def cable_angles(self) -> Floats:
        tangents = self.section_axes(self.position)[:, 2]
        tangents /= np.linalg.norm(tangents, axis=1, keepdims=True)
        return np.asarray(np.arcsin(np.abs((self.aims * tangents).sum(axis=1)).clip(max=1)))

    def travel_from(self, start: "BentBlade") -> Floats:
        """The cable that each winch has wound in; with no anchor, the saddle's way along it."""
        ways = []
        for anchor, aim, before, now in zip(
            self.anchors, self.aims, start.saddles, self.saddles, strict=True
        ):
            if anchor is None:
                ways.append((now - before) @ aim)
            else:
                ways.append(np.linalg.norm(anchor - before) - np.linalg.norm(anchor - now))
        return np.array(ways, float)

    def tip_twist(self) -> float:
        return float(self._state.twist()[0])
