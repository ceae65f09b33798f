import numpy as np
import pytest

from solver.blade.calibration import Calibration
from solver.blade.centres import centres, torsional_stiffness
from solver.blade.full_modes import full_modes, lacking
from solver.blade.sections import from_axes
from solver.core.errors import InputError
from solver.core.model import fingerprint
from solver.formats.imported import Imported
from solver.formats.models.section_matrix import PrincipalAxes, from_half_chord
from solver.project.project import Project
from solver.project.storage import save_project
from solver.rig.mechanics.reduced_blade import cut_at
from solver.studies.sources import open_source
from tests.blade.cases import coupled_blade, shaft
from tests.rig.cases import uniform_blade


def test_the_centres_stay_where_they_are_when_the_columns_are_scaled():
    found = centres(blade := coupled_blade())
    for name, ahead in {"elastic": -0.1, "shear": 0.2, "mass": -0.3}.items():
        assert found[name] == pytest.approx(ahead, abs=1e-9)
    assert torsional_stiffness(blade) == pytest.approx(2e8)


def test_a_blade_that_is_rigid_in_shear_keeps_its_shear_centre():
    blade = shaft(shear=0.5, mass=-0.4)
    rigid = blade.replace(flap_shear=None, edge_shear=None)
    assert full_modes(rigid).frequency == pytest.approx(full_modes(blade).frequency, rel=1e-4)
    axes, ahead = PrincipalAxes(np.zeros((2, 2)), np.zeros(2)), np.array([[0.5, 0]] * 2)
    unknown = axes.stiffness(np.array([[0, 0, 1e13, 3e9, 1e9, 2e8]] * 2), ahead)
    read = rigid.updated({"sections.stiffness": unknown})
    assert full_modes(read).frequency == pytest.approx(full_modes(rigid).frequency, rel=1e-6)


def test_more_rows_or_a_cut_leave_the_sections_as_they_were():
    blade = coupled_blade()
    finer = blade.with_rows(np.array([3.0, 20.0, 39.9, 55.0]))
    assert finer.position.size == 11
    assert full_modes(finer).frequency == pytest.approx(full_modes(blade).frequency, rel=5e-4)
    swept = blade.updated({"sections.sweep": blade.position / 40})
    assert cut_at(swept, 38.0).sections.sweep[-1] == pytest.approx(0.95)


def test_sections_are_saved(tmp_path):
    save_project(Project(blade=coupled_blade()), tmp_path / "a.spanwise")
    assert open_source(tmp_path / "a.spanwise").project.blade == coupled_blade()


def test_later_fields_enter_a_fingerprint_only_when_they_are_set():
    for model, later in ((uniform_blade(), 1), (Calibration(), 2)):
        released = [value for _, value in model][:-later]
        assert model.fingerprint == fingerprint(type(model).__name__, *released)
    assert shaft() != shaft().replace(sections=None)


def test_an_impossible_matrix_is_refused():
    stiffness = shaft().sections.stiffness.copy()
    stiffness[1, 4, 5] = stiffness[1, 5, 4] = 1e9
    with pytest.raises(InputError, match=r"section 2.*not positive definite"):
        shaft().updated({"sections.stiffness": stiffness})


def test_a_blade_says_what_it_lacks(spanwise):
    assert lacking(shaft()) == ""
    assert "no rotary inertia" in lacking(shaft().updated({"sections.inertia": None}))
    assert "no torsional stiffness" in spanwise.json("modes", "example:nrel-5mw")["lacks"]


@pytest.mark.parametrize("sweep", [0.0, -3.0])
def test_a_half_chord_line_does_not_skew_the_sections(sweep):
    blade = shaft(shear=0.2, mass=-0.4, twist=[0.3, 0.3]).with_rows(np.linspace(0, 40, 41))
    bow = sweep * (blade.position / 40) ** 2
    wander = -0.8 * np.sin(np.pi * blade.position / 40)
    origin = wander[:, None] * [-np.sin(0.3), np.cos(0.3), 0]
    moved = {
        n: from_axes(getattr(blade.sections, n), 0 * bow, origin) for n in ("stiffness", "inertia")
    }
    found = Imported("HAWC2", "a.htc", blade.replace(sections=blade.sections.replace(**moved)))
    from_half_chord(found, blade.position, bow + wander)
    read, expected = full_modes(found.blade), full_modes(blade.updated({"sections.sweep": bow}))
    assert read.frequency == pytest.approx(expected.frequency, rel=1e-6)
    assert read.twist == pytest.approx(expected.twist, abs=1e-7)
