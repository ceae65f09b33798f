"""The floating turbine to scale, from the side or from above."""

from collections.abc import Iterable

import numpy as np

from gui.theme import BLUE, GREEN, GREY, OLIVE, ORANGE, RED, SKY
from gui.widgets.plot import Plot
from solver.core.arrays import Floats
from solver.offshore.platform import Member
from solver.offshore.results import RestState
from solver.project.project import Project

_CIRCLE = np.exp(2j * np.pi * np.linspace(0, 1, 13))


class PlatformDrawing(Plot):
    """`whole` shows the lines out to their anchors; otherwise the view fits the turbine."""

    def __init__(self, title: str, *, from_above: bool = False, whole: bool = False):
        super().__init__(title, ("Downwind", "m"), ("Left" if from_above else "Height", "m"))
        self._axes, self._whole = [0, 1 if from_above else 2], whole
        self.item.setAspectLocked(True)

    def show_rest(self, project: Project, rest: RestState | None) -> None:
        self.keep_only()
        platform = project.offshore.platform
        if rest is None or platform is None:
            return
        shift = rest.offset[self._axes]
        hull = [self._outline(member) + shift for member in platform.members]
        turbine = [part + shift for part in self._turbine(rest, project.turbine.tilt)]
        self._strokes("Hull", hull, ORANGE)
        self._strokes("Turbine", turbine, GREY)
        self._strokes("Lines", rest.lines[..., self._axes], BLUE)
        if self._axes[1] == 2:
            self.rule("Water", y=0.0, colour=SKY)
        if self._whole:
            self._anchors(rest, project.offshore.sea.depth)
            self.item.enableAutoRange()
        else:
            x, y = rest.centre_of_mass[self._axes] + shift
            self.points("Centre of mass", [x], [y], RED)
            corners = np.vstack([*hull, *turbine])
            across, up = np.column_stack([corners.min(axis=0), corners.max(axis=0)]).tolist()
            self.item.setRange(xRange=across, yRange=up, padding=0.05)

    def _anchors(self, rest: RestState, depth: float) -> None:
        x, y = rest.lines[:, 0, self._axes].T
        self.points("Anchors", x, y, GREEN)
        if self._axes[1] == 2:
            self.rule("Seabed", y=-depth, colour=OLIVE)

    def _strokes(self, name: str, strokes: Iterable[Floats], colour: str) -> None:
        parts = [part for stroke in strokes for part in (stroke, np.full((1, 2), np.nan))]
        if parts:
            x, y = np.vstack(parts).T
            self.line(name, x, y, colour)

    def _outline(self, member: Member) -> Floats:
        start, end = member.ends[:, self._axes] @ np.array([1, 1j])
        radii = np.array([member.diameter1, member.diameter2]) / 2
        if abs(end - start) < 1e-3 * member.length:
            corners = start + radii.max() * _CIRCLE
        else:
            side = 1j * (end - start) / abs(end - start) * radii
            corners = np.array([start, end, end, start, start])
            corners += side[[0, 1, 1, 0, 0]] * [1, 1, -1, -1, 1]
        return np.column_stack([corners.real, corners.imag])

    def _turbine(self, rest: RestState, tilt: float) -> list[Floats]:
        hub, top = rest.hub[self._axes], np.array([0.0, 0.0, rest.tower[-1, 0]])[self._axes]
        if self._axes[1] == 1:
            return [hub + np.outer([-1, 1], [0, rest.rotor_radius])]
        blades = hub + rest.rotor_radius * np.outer([-1, 1], [np.sin(tilt), np.cos(tilt)])
        edge = rest.tower[:, ::-1] * [0.5, 1]
        return [np.vstack([edge, edge[::-1] * [-1, 1]]), np.array([top, hub]), blades]
