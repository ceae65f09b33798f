"""Wind records in, whichever kind the file holds."""

from pathlib import Path

from solver.formats.bts import read_bts
from solver.wind.field import HubSeries, WindField


def read_wind_file(path: str | Path) -> tuple[WindField | HubSeries, tuple[str, ...]]:
    """The record, and what was assumed in reading it."""
    return read_bts(path), ()
