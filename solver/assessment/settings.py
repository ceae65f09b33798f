"""The indicators, judgements and turbines to compare."""

from solver.core.model import Model


class AssessmentSettings(Model):
    """The indicators, judgements and turbines to compare."""
