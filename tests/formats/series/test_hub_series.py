import numpy as np
import pytest

from solver.core.errors import InputError
from solver.formats.series.wind_files import read_wind_file


@pytest.fixture
def read(tmp_path):
    def read_rows(heading, rows):
        lines = [heading, *(",".join(map(str, row)) for row in rows)]
        (tmp_path / "mast.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return read_wind_file(tmp_path / "mast.csv")

    return read_rows


def test_a_speed_alone_is_the_along_wind_component(read):
    series, notes = read("time [s],Wind speed [km/h]", [(10 + k / 2, 36 + k) for k in range(5)])
    assert (series.time_step, series.name, notes) == (0.5, "mast.csv", ())
    assert series.velocity[:, 0] == pytest.approx(10 + np.arange(5) / 3.6)
    assert not series.velocity[:, 1:].any()


def test_components_are_turned_onto_the_mean_wind(read):
    rows = [(k, 0.5, 6 + 0.6 * gust, 8 + 0.8 * gust) for k, gust in enumerate([1, -1, 2, -2])]
    series, _ = read("time [s],w [m/s],u [m/s],v [m/s]", rows)
    expected = np.array([[speed, 0, 0.5] for speed in (11, 9, 12, 8)])
    assert series.velocity == pytest.approx(expected, abs=1e-6)


def test_a_direction_may_pass_through_north(read):
    rows = [(k, 10, direction) for k, direction in enumerate([350, 10, 350, 10])]
    series, _ = read("time [s],speed [m/s],direction [deg]", rows)
    assert series.mean_speed == pytest.approx(10 * np.cos(np.radians(10)))
    assert series.velocity[1, 1] == pytest.approx(-10 * np.sin(np.radians(10)))


def test_a_short_gap_is_bridged_and_reported(read):
    series, notes = read("time [s],u [m/s]", [(k, 8 + k) for k in (0, 1, 2, 5, 6, 7)])
    assert series.velocity[:, 0] == pytest.approx(8 + np.arange(8))
    assert "missing" in notes[0]


@pytest.mark.parametrize(
    ("heading", "rows", "cause"),
    [
        ("time [s],u [m/s]", [(k, 9) for k in (0, 1, 2, 3, 40)], "after 3 s: has a gap of 37 s"),
        ("time [s],u [m/s]", [(0, 9), (1, 9)], "at least 4 samples"),
        ("time [s],u [m/s]", [(k, 0) for k in range(5)], "mean wind"),
        ("time [s],u [m/s]", [(k, 450 if k == 2 else 9) for k in range(5)], "above 200 m/s"),
        ("time [s],u [Pa]", [(k, 9) for k in range(5)], "column 'u'"),
        ("time [s],u [m/s],w [m/s]", [(k, 9, "") for k in range(5)], "column 'w': contains no"),
        ("time [s],strain [-]", [(k, 9) for k in range(5)], "needs a column named"),
        ("time [s],u [m/s],speed [m/s]", [(k, 9, 9) for k in range(5)], "keep only one"),
    ],
)
def test_a_series_that_cannot_be_trusted_is_refused(read, heading, rows, cause):
    with pytest.raises(InputError, match=rf"mast\.csv.*{cause}"):
        read(heading, rows)
