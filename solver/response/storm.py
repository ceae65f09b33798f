"""The storm that a parked rotor must stand."""

from solver.core.fields import setting
from solver.core.model import Model


class StormSettings(Model):
    speed: float = setting(50.0, "Storm wind at the hub", "m/s", ge=0.5, le=100)
