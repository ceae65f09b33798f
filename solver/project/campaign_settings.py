"""The fatigue tests of a project other than the open one, and the schedule's inputs."""

import datetime

from pydantic import Field, field_validator

from solver.core.errors import InputError
from solver.core.fields import setting
from solver.core.model import Model
from solver.core.provenance import Provenance
from solver.core.units import DAY
from solver.rig.layout import Layout
from solver.rig.settings import RigSettings

MAX_TESTS = 100


class FatigueTest(Model):
    """A blank `name` stands for one made from the direction. `cycles` is `targets.cycles`."""

    name: str = ""
    rig: RigSettings
    cycles: float | None = Field(default=None, ge=1, le=1e12)
    provenance: Provenance = Field(default_factory=Provenance)
    """Of its own values, while another test is open."""
    found: Layout | None = None
    """The layout that a search found for it, as the project keeps only the latest search."""


class Campaign(Model):
    """The open fatigue test is `Project.rig`; it stands at `open_at` among the `others`.

    `order` holds the titles of tests that the user has put in order.
    """

    name: str = setting("", "Name", help="If blank, the test is named after its direction.")
    others: tuple[FatigueTest, ...] = Field(default=(), max_length=MAX_TESTS)
    found: Layout | None = None
    open_at: int = Field(default=0, ge=0)
    order: tuple[str, ...] = ()
    start: str = setting("", "Start date", help="The first day in the hall, as 2027-03-01.")
    preparation: float = setting(
        5 * DAY,
        "Mounting and modal test",
        "days",
        ge=0,
        le=365 * DAY,
        help="Weighing, mounting, instrumenting and the modal test, before the first test.",
    )
    static_duration: float = setting(
        2 * DAY, "Each static test", "days", ge=0, le=365 * DAY, help="With its set-up."
    )
    fatigue_set_up: float = setting(
        5 * DAY, "Set-up of a fatigue test", "days", ge=0, le=365 * DAY, help="With its tuning."
    )

    @field_validator("start")
    @classmethod
    def _check_date(cls, text: str) -> str:
        try:
            return text.strip() and datetime.date.fromisoformat(text.strip()).isoformat()
        except ValueError:
            raise InputError("must be a date such as 2027-03-01", place="Start date") from None
