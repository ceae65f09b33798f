"""Blade tables whose mass, axes or root need judgement."""

import numpy as np
import pytest

from solver.blade.modes import natural_modes
from solver.formats.models.blade_export import write_blade_table
from solver.formats.models.section_matrix import UPPER_TERMS
from solver.formats.options import NeedsChoice
from solver.formats.sources import read_source
from tests.formats import samples
from tests.formats.samples import (
    COLUMNS,
    EDGE,
    FLAP,
    HEADINGS,
    MASS,
    POSITION,
    assert_is_sample,
    table,
)
from tests.formats.tables.typed import HEAD, assert_all_is_explained, body, read, with_column


def with_masses(masses, **options):
    headings = [HEADINGS[0], *HEADINGS[2:], *(f"{name} [kg/m]" for name in masses)]
    columns = [POSITION, FLAP, EDGE, *(share * MASS for share in masses.values())]
    return read(table(headings, columns), **options)


def frequencies(path):
    return natural_modes(read_source(path).blade, count=2).frequency[:2]


@pytest.mark.parametrize(
    ("masses", "warned"),
    [
        ({"mass": 0.8, "non-structural mass": 0.2}, True),
        ({"NSM": 0.2, "mass": 0.8}, True),
        ({"线密度": 0.8, "附加质量": 0.2}, True),
        ({"Strukturmasse": 0.8, "Zusatzmasse": 0.2}, False),
        ({"structural mass": 0.8, "nonstructural mass": 0.2}, False),
        ({"mass": 0.8, "paint": 0.1, "total mass": 1}, False),
        ({"mass": 1, "shell": 0.7, "webs": 0.3}, False),
        ({"mass incl. paint": 1, "non-structural mass": 0.1}, False),
        ({"mass": 1, "added mass": 0}, False),
    ],
)
def test_every_column_of_mass_is_accounted_for(masses, warned):
    found = with_masses(masses)
    assert_is_sample(found.blade)
    assert ["--extra-mass ignore" in each for each in found.warnings] == [True] * warned
    assert_all_is_explained(found)


def test_a_mass_that_may_or_may_not_add_is_a_question():
    with pytest.raises(NeedsChoice, match=r"spar cap.*--extra-mass"):
        with_masses({"mass": 1, "spar cap": 0.3})
    assert_is_sample(with_masses({"mass": 1, "spar cap": 0.3}, extra_mass="ignore").blade)
    assert_is_sample(with_masses({"mass": 0.7, "spar cap": 0.3}, extra_mass="add").blade)


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_unnamed_stiffnesses_the_larger_is_edge(order):
    headings = [*HEADINGS[:2], "EIxx [Nm2]", "EIyy [Nm2]"]
    found = read(table(headings, [POSITION, MASS, *[FLAP, EDGE][::order]]))
    assert_is_sample(found.blade)
    assert "To swap them" in found.warnings[0]


def test_a_table_that_starts_off_the_root():
    with pytest.raises(NeedsChoice, match="--positions-from"):
        read(HEAD + body(hub=1.5))
    assert_is_sample(read(HEAD + body(hub=1.5), positions_from="hub").blade)
    found = read(HEAD.replace("position", "distance from root") + body(hub=1.5))
    assert found.blade.position.tolist() == [0, *(POSITION + 1.5)]
    assert "extended to the root" in found.warnings[0]
    for flag in ("hub", "tip"):  # Meant for the command's targets.
        assert_is_sample(read(HEAD + body(), positions_from=flag).blade)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Total mass: 20 t\n" + table(), "sections add up to"),
        ("Blattmasse [kg];20.000\n" + table(gap=";"), "sections add up to"),
        (table() + "Total,20000\n", "sections add up to"),
        ("叶片长度 45 m\n" + table(), "its table is 40 m long"),
        (with_column("GJ [kN m2]", FLAP / 4), "torsional stiffness is"),
        (with_column("GJ [N m2]", [1e9, 1e8, "", 1e6, 1e4]), '"GJ [N m2]" is not used'),
        (with_column("flap shear stiffness [N]", samples.FLAP_SHEAR / 1e3), "unit of GA"),
        (table(columns=[[0, 9, 9, 9, 40], *COLUMNS[1:]]), "more than two rows"),
    ],
)
def test_what_contradicts_the_file_or_physics_draws_a_warning(text, words):
    assert [words in each for each in read(text).warnings] == [True]


def test_torsion_columns_enter_the_sections():
    headings = [*HEADINGS, "GJ [MN m2]", "EA [N]", "polar inertia [kg m]"]
    columns = [[0, 40], *([value] * 2 for value in (200, 1e9, 4e9, 20, 5e9, 50))]
    stiffness, inertia = read(table(headings, columns)).blade.section_matrices()
    assert np.diag(stiffness[0]) == pytest.approx([0, 0, 5e9, 4e9, 1e9, 2e7])
    assert inertia[0, 5, 5] == pytest.approx(50)


def test_a_table_of_chords_joins_the_blade():
    chords = table(["z [m]", "chord [m]"], [POSITION, samples.CHORD])
    found = read(f"{table()}\n{chords}")
    assert found.blade.chord == pytest.approx(samples.CHORD)
    assert not found.warnings


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_an_exported_blade_reads_back(tmp_path, suffix):
    blade = read(with_column("twist [deg]", samples.TWIST)).blade
    write_blade_table(blade, path := tmp_path / f"blade{suffix}")
    found = read_source(path)
    assert_is_sample(found.blade)
    assert found.blade.twist == pytest.approx(blade.twist)
    assert not found.warnings + found.unused


def matrix_table(stiffness):
    headings = ["position [m]", "M_11", *(f"K_{term}" for term in UPPER_TERMS)]
    return table(headings, [POSITION, MASS, *samples.upper(stiffness).T])


def in_vabs_order(matrices):
    """Its x1 is along the span, x2 toward the leading edge and x3 toward the suction side."""
    axes = np.kron(np.eye(2), [[0, 0, 1], [0, -1, 0], [1, 0, 0]])
    return axes @ matrices @ axes.T


def test_vabs_order_gives_the_same_sections_as_beamdyns():
    found = read(matrix_table(in_vabs_order(samples.matrices())))
    assert_is_sample(found.blade)
    np.testing.assert_allclose(found.blade.sections.stiffness, samples.matrices(), rtol=1e-8)
    assert any("VABS" in line for line in found.assumed)


def test_an_order_that_the_terms_do_not_show_is_a_question():
    matrices = in_vabs_order(samples.matrices(offset=0))
    matrices[:, 1, 1] = matrices[:, 2, 2] = 1e12
    with pytest.raises(NeedsChoice, match="--matrix-order"):
        read(matrix_table(matrices))
    assert_is_sample(read(matrix_table(matrices), matrix_order="vabs").blade)


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("precomp-general/blade.out_gen", (0.7821, 1.564)),
        ("second-mass-column/blade.csv", (0.9925, 1.371)),
        ("vabs-order/vabs.csv", (1.157, 1.575)),
        ("vabs-order/vabs-stiff-torsion.csv", (1.157, 1.575)),
        ("vabs-order/beamdyn-order.csv", (1.157, 1.575)),
    ],
)
def test_files_that_were_once_misread(shared_data, file, expected):
    found = frequencies(shared_data / "faults" / "tables" / file)
    assert found == pytest.approx(expected, rel=2e-3)
