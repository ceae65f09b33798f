"""The sea, the platform and its moorings."""

from solver.core.model import Model


class OffshoreSettings(Model):
    """The sea, the platform and its moorings."""
