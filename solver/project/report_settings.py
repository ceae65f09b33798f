"""The details of the lab and the job that the test plan prints."""

import base64
import binascii
from typing import Any

from pydantic import field_validator

from solver.core.fields import setting
from solver.core.model import Model
from solver.core.units import grouped

MAX_LOGO_BYTES = 4_000_000
MAX_NAME, MAX_REMARKS = 200, 10_000
_PICTURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")


def _name(label: str, help: str = "") -> Any:
    return setting("", label, help=help)


class ReportSettings(Model):
    """`logo` is a PNG or JPEG file in base 64, so that the project carries it."""

    lab: str = _name("Laboratory", "Printed in the header of every page.")
    customer: str = _name("Customer")
    specimen: str = _name("Blade serial number")
    number: str = _name("Document number")
    revision: str = _name("Revision")
    date: str = _name("Date of issue", "If blank, the date on which the file is written.")
    prepared_by: str = _name("Prepared by", "Printed in the sign-off block, for signature.")
    checked_by: str = _name("Checked by")
    approved_by: str = _name("Approved by")
    remarks: str = _name("Remarks", "Printed on the first page.")
    other_results: bool = setting(
        True,
        "Include the other tabs' results",
        help="Response, reliability and assessment results that are up to date.",
    )
    logo: str | None = None

    @field_validator("*")
    @classmethod
    def _check_length(cls, value: Any, info: Any) -> Any:
        limit = MAX_REMARKS if info.field_name == "remarks" else MAX_NAME
        if isinstance(value, str) and info.field_name != "logo" and len(value) > limit:
            raise ValueError(f"must have at most {grouped(limit)} characters")
        return value

    @field_validator("logo")
    @classmethod
    def _check_logo(cls, logo: str | None) -> str | None:
        try:
            picture = base64.b64decode(logo or "", validate=True)
        except binascii.Error:
            raise ValueError("is damaged") from None
        if len(picture) > MAX_LOGO_BYTES:
            raise ValueError(f"must be at most {MAX_LOGO_BYTES // 10**6} MB")
        if logo is not None and not picture.startswith(_PICTURES):
            raise ValueError("must be a PNG or JPEG picture")
        return logo

    @property
    def logo_bytes(self) -> bytes | None:
        return base64.b64decode(self.logo) if self.logo else None
