import numpy as np
import pytest

from solver.core.errors import InputError
from solver.fatigue.coverage.outline import Outlines
from solver.formats.models.windio import read_windio
from solver.project.storage import save_project
from solver.studies.coverage.outlines import read_outlines

BOX = [(1000, 500), (-2000, 500), (-2000, -400), (1000, -400)]


def table(tmp_path, points=BOX, unit="mm"):
    rows = [f"{at},{x},{y}" for at in (0, 10) for x, y in points]
    (path := tmp_path / "o.csv").write_text(
        "\n".join([f"position [m],x [{unit}],y [{unit}]", *rows])
    )
    return path


def test_strain_at_a_corner_is_that_of_beam_theory(build, spanwise, tmp_path):
    project = build.with_test(build.blade(), "flap")
    save_project(project, path := tmp_path / "p.spanwise")
    found = spanwise.json(
        "coverage", path, "--outlines", table(tmp_path), "--out", tmp_path / "c.csv"
    )
    root, _, outboard = found["stations"]
    corner = root["outline"][1]
    assert corner["test_microstrain"] == pytest.approx(1e6 * 2e6 * 0.5 / 2e9)
    assert corner["needed_microstrain"] == pytest.approx(np.hypot(500, 1e6 * 1e6 * 2 / 8e9))
    assert corner["angle_deg"] == pytest.approx(135)
    assert "outline" not in outboard
    assert "Damage ratio" in (tmp_path / "c.csv").read_text("utf-8-sig")
    assert (
        "Equivalent strain amplitudes at 10 m"
        in spanwise("coverage", path, "--outlines", table(tmp_path), "--station", 10)[1]
    )
    assert "nearest: 0 and 10 m" in spanwise.refusal("coverage", path, "--station", 4)


def test_outlines_blend_whatever_their_order_and_number_of_points():
    angle = np.linspace(0, 2 * np.pi, 400, endpoint=False)
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    outlines = Outlines.of([0, 10], [circle, 3 * np.roll(circle[::-2], 17, axis=0)])
    assert np.hypot(*outlines.at(5).T) == pytest.approx(2, rel=1e-3)
    assert outlines.at(11) is None


def test_other_origins_signs_and_units_are_caught(build, tmp_path):
    def read(points, unit="mm"):
        return read_outlines(build.blade(), table(tmp_path, points, unit)).warnings

    assert read(BOX) == []
    with pytest.raises(InputError, match=r"o\.csv.*from the elastic centre"):
        read([(1000 - x, y) for x, y in BOX])
    assert "toward the leading edge" in read([(-x, y) for x, y in BOX])[0]
    assert "deeper than it is wide" in read([(y, x) for x, y in BOX])[0]
    assert "Check the unit" in read(BOX, "cm")[0]
    assert "not in order" in read([BOX[k] for k in (0, 2, 3, 1)])[0]


@pytest.mark.parametrize("version", [1, 2])
def test_a_windio_root_is_a_circle_about_its_elastic_centre(shared_data, version):
    found = read_windio(shared_data / f"blades/iea_15mw/windio_v{version}/IEA-15-240-RWT.yaml")
    outlines = found.changes["coverage.outlines"]
    assert np.hypot(*outlines.about_elastic_centre(found.blade, 0).T) == pytest.approx(
        2.6, rel=3e-3
    )
    width, depth = np.ptp(outlines.at(0.5377 * 117), axis=0)
    assert width == pytest.approx(
        np.interp(0.5377 * 117, found.aero.position, found.aero.chord), rel=3e-3
    )
    assert depth / width == pytest.approx(0.27, rel=0.02)
