"""Reading a wind record of either kind: a full field or a hub-height series."""

from pathlib import Path

from solver.core.files import open_input
from solver.formats import registry
from solver.formats.series.bts import is_bts, read_bts
from solver.formats.series.hub_series import read_hub_series
from solver.wind.field import HubSeries, WindField


def read_wind_file(path: str | Path) -> tuple[WindField | HubSeries, tuple[str, ...]]:
    """A TurbSim field or a hub series, and what was assumed in reading it."""
    path = Path(path)
    with open_input(path) as stream:
        start = stream.read(2)
    if is_bts(start) or registry.TURBSIM.matches(path):
        return read_bts(path), ()
    return read_hub_series(path)
