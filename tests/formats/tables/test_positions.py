"""Stations of loads and fixtures, for a 40 m blade on a hub of 1.5 m."""

import pytest

from solver.core.errors import InputError
from solver.formats.options import ImportOptions
from solver.formats.tables.columns import ANY_POSITION, ColumnSpec, TableSpec
from solver.formats.tables.positions import from_root
from solver.formats.tables.quantities import MASS
from solver.formats.tables.reader import read_table
from solver.formats.tables.text import Pasted

SPEC = TableSpec("table", (ANY_POSITION, ColumnSpec("mass", MASS)))


def stations(heading, positions, hub=1.5, **options):
    text = f"{heading},mass [kg]\n" + "".join(f"{each},1\n" for each in positions)
    return from_root(read_table(Pasted(text), SPEC, ImportOptions(**options), 40), 40, hub)


@pytest.mark.parametrize(
    ("heading", "positions", "options"),
    [
        ("radius [m]", [0, 30], {}),
        ("r [m]", [1.5, 31.5], {}),
        ("distance from hub centre [m]", [1.5, 31.5], {}),
        ("距轮毂中心距离 [m]", [1.5, 31.5], {}),
        ("r/R", [1.5 / 41.5, 31.5 / 41.5], {}),
        ("Afstand fra spids [m]", [40, 10], {}),
        ("Maße ab Blattspitze\nz [m]", [40, 10], {}),
        ("Stations from root to tip\nz [m]", [0, 30], {}),
        ("z [m]", [40, 10], {"positions_from": "tip"}),
        ("distance from root [m]", [0, 30], {"positions_from": "tip"}),
    ],
)
def test_each_datum(heading, positions, options):
    found = stations(heading, positions, **options)
    assert found.position == pytest.approx([0, 30])
    assert not found.warnings


@pytest.mark.parametrize(
    ("heading", "positions", "hub", "words"),
    [
        ("radius [m]", [10, 30], 1.5, "--positions-from"),
        ("r/R", [0.02, 0.5], 1.5, "--positions-from"),
        ("z [m]", [10, 41], 1.5, "--positions-from"),
        ("distance from hub centre [m]", [10, 30], 0, "--hub-radius"),
        ("z [m]", [10, 45], 1.5, "line 3, column 1: 45 m is not on the blade of 40 m"),
        ("distance from hub centre [m]", [1, 30], 1.5, "line 2.*not on the blade"),
    ],
)
def test_doubts_are_asked_and_stations_off_the_blade_refused(heading, positions, hub, words):
    with pytest.raises(InputError, match=words):
        stations(heading, positions, hub)


def test_stations_that_start_at_the_hub_radius_draw_a_warning():
    assert "--positions-from hub" in stations("z [m]", [1.5, 30]).warnings[0]
