"""What was measured on the blade in the lab."""

from solver.core.model import Model


class Measurements(Model):
    """What was measured on the blade in the lab."""
