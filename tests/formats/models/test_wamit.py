import numpy as np
import pytest

from solver.core.errors import InputError
from solver.core.units import GRAVITY
from solver.formats.models.wamit import read_wamit

FILES = {
    ".1": "-1 1 1 9\n-1 1 5 -9\n0 1 1 5\n0 1 5 -6\n"
    "3.14159265 1 1 7 0.5\n3.14159265 1 5 -8 0.25\n6.2831853 1 1 8 0.1\n6.2831853 1 5 -9 0.2\n",
    ".3": "6.2831853 30 3 5 53.13 3 4\n6.2831853 30 5 1 0 1 0\n"
    "3.14159265 30 3 2 0 2 0\n3.14159265 30 5 2 90 0 2\n",
    ".hst": "3 3 33\n3 5 2\n5 5 -4.9D+02\n",
}


def written(folder, encoding="ascii", **changes):
    for suffix, text in FILES.items():
        text = changes.get(f"file_{suffix[1:]}", text)
        (folder / f"hull.v2{suffix}").write_text(text, encoding=encoding, newline="\r\n")
    return folder / "hull.v2"


@pytest.mark.parametrize(("suffix", "encoding"), [("", "ascii"), (".hst", "utf-16")])
def test_coefficients_get_their_dimensions_back(tmp_path, suffix, encoding):
    heading = " WAMIT Numeric Output -- Filename  hull.1   01-Jan-2020  10:00:00\n"
    tables = read_wamit(f"{written(tmp_path, encoding, file_1=heading + FILES['.1'])}{suffix}", 2)
    assert tables.frequency == pytest.approx([1, 2])
    assert tables.added_mass[1, 0, [0, 4]] == pytest.approx([7 * 2**3, -8 * 2**4])
    assert tables.damping[1, 0, [0, 4]] == pytest.approx([0.5 * 2 * 2**3, 0.25 * 2 * 2**4])
    assert tables.infinite_added_mass[0, 0] == 5 * 2**3
    assert tables.heading == pytest.approx([np.pi / 6])
    assert tables.excitation[0, 0, 2] == pytest.approx(GRAVITY * 2**2 * np.array([3, 4]))
    assert tables.excitation[0, 1, 4] == pytest.approx([0, GRAVITY * 2 * 2**3])
    assert tables.restoring[[2, 2, 4], [2, 4, 4]] == pytest.approx([33 * 4, 2 * 8, -490 * 16])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"file_1": FILES[".1"] + "9 1 1 x 2\n"}, r"hull.v2.1, line 9: .*not a number"),
        ({"file_1": FILES[".1"] + "9 1 1 1 2\n"}, "is it cut off"),
        ({"file_1": FILES[".1"] + "9 1 1 1\n"}, "line 9: has a period but no damping"),
        ({"file_1": "0 1 1 5\n"}, "has 0 periods"),
        ({"file_3": "6 0 7 1 0 1 0\n"}, r"hull.v2.3, line 1: .*only one rigid body"),
        ({"file_hst": "3 3 nan\n"}, "3 finite numbers"),
        ({"file_hst": ""}, "is empty"),
    ],
)
def test_damaged_files_are_refused_with_the_place(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        read_wamit(written(tmp_path, **changes))


def test_a_missing_companion_is_named(tmp_path):
    root = written(tmp_path)
    (tmp_path / "hull.v2.3").unlink()
    with pytest.raises(InputError, match=r"hull.v2.3.*needs its .1, .3 and .hst"):
        read_wamit(root)
