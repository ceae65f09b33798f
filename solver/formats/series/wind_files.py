"""Reading a wind record of either kind: a full field or a hub-height series."""

from pathlib import Path

from solver.core.errors import InputError
from solver.formats import registry
from solver.formats.series.bts import is_bts, read_bts
from solver.formats.series.hub_series import read_hub_series
from solver.wind.field import HubSeries, WindField


def read_wind_file(path: str | Path) -> tuple[WindField | HubSeries, tuple[str, ...]]:
    """A TurbSim field or a hub series, and what was assumed in reading it."""
    path = Path(path)
    try:
        with path.open("rb") as stream:
            start = stream.read(2)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", file=path) from error
    if is_bts(start) or registry.TURBSIM.matches(path):
        return read_bts(path), ()
    return read_hub_series(path)
