"""The test set-up, the lab's limits and the layouts."""

from solver.core.model import Model


class RigSettings(Model):
    """The test set-up, the lab's limits and the layouts."""
