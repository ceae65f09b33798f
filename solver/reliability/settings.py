"""The question that a reliability run answers."""

from solver.core.model import Model


class ReliabilitySettings(Model):
    """The question that a reliability run answers."""
