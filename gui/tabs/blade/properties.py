"""The planform, and mass, stiffness and twist along the span."""

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.widgets.basics import grid
from gui.widgets.plot import Plot
from solver.aero.geometry import BladeAero
from solver.blade.centres import torsional_stiffness
from solver.blade.table import Blade

SPAN = ("Position", "m")


class PropertiesView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.planform = Plot("Planform", SPAN, ("Chordwise", "m"))
        self.mass = Plot("Mass per length", SPAN, ("Mass", "kg/m"))
        self.stiffness = Plot("Stiffness", SPAN, ("EI, GJ", "N m²"), log_y=True)
        self.twist = Plot("Twist", SPAN, ("Twist", "deg"))
        self.chord = Plot("Chord", SPAN, ("Chord", "m"))
        self.planform.item.setAspectLocked(True)
        self._shown: object = None
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.planform, 3)
        layout.addWidget(grid(self.mass, self.stiffness, self.chord, self.twist), 7)

    def show_blade(self, blade: Blade | None, aero: BladeAero | None) -> None:
        if (blade, aero) == self._shown:
            return
        self._shown = (blade, aero)
        for plot in (self.planform, self.mass, self.stiffness, self.twist, self.chord):
            plot.keep_only()
        if blade is not None:
            self.mass.line("Section table", blade.position, blade.mass)
            self.stiffness.line("Flap", blade.position, blade.flap_stiffness, 0)
            self.stiffness.line("Edge", blade.position, blade.edge_stiffness, 1)
            if blade.has_torsion:
                self.stiffness.line("Torsion", blade.position, torsional_stiffness(blade), 2)
            if blade.twist is not None:
                self.twist.line("Structural", blade.position, blade.twist)
        if aero is not None:
            self.twist.line("Aerodynamic", aero.position, aero.twist, 1, style="dash")
        self.twist.set_title("Twist" if self.twist.series else "Twist: none given")
        shape = blade if blade is not None and blade.chord is not None else aero
        self.planform.setVisible(shape is not None)
        self.chord.set_title("Chord" if shape else "Chord: none given")
        if shape is not None and shape.chord is not None:
            self.chord.line(
                "Section table" if shape is blade else "Nodes", shape.position, shape.chord
            )
            self._draw_planform(shape.position, shape.chord, blade)

    def _draw_planform(self, position: np.ndarray, chord: np.ndarray, blade: Blade | None) -> None:
        # Only the chord is known: centre the round root, then put 35 % ahead of the axis.
        ahead = np.interp(position, [0, 0.2 * position[-1]], [0.5, 0.35]) * chord
        self.planform.band("_area", position, ahead - chord, ahead)
        self.planform.line("Leading edge", position, ahead, 0)
        self.planform.line("Trailing edge", position, ahead - chord, 5)
        if blade is not None:
            self.planform.points("Centre of gravity", [blade.centre_of_gravity], [0], 3, size=10)
