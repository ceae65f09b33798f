"""What the test plan says of the lab and the job."""

from solver.core.model import Model


class ReportSettings(Model):
    """What the test plan says of the lab and the job."""
