import pytest

from solver.core.errors import InputError
from solver.formats.lab.layout import read_layout, write_layout
from solver.formats.tables.text import Pasted
from solver.rig.layout import Fixture, Layout

HEADING = "kind,position [m],mass [kg]\n"


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_round_trip(tmp_path, suffix):
    fixtures = (
        Fixture(position=12.345, mass=541, clamp_mass=0, pinned=True),
        Fixture(kind="inertial", position=20, mass=1896, name="Süd 1", direction="edge"),
        Fixture(kind="spring", position=30, stiffness=25e3),
    )
    for layout in (Layout(fixtures=fixtures, cut=38.5), Layout()):
        write_layout(layout, tmp_path / f"layout{suffix}")
        assert read_layout(tmp_path / f"layout{suffix}") == layout


def test_other_spellings_and_units():
    text = "Masse [t];Typ;Position [%]\n1,5;Erreger;70\n0,5;Tuning mass;25\n"
    exciter, mass = read_layout(Pasted(text), length=40).fixtures
    assert (exciter.kind, exciter.position, exciter.mass) == ("exciter", 28, 1500)
    assert (mass.kind, mass.position, mass.mass) == ("mass", 10, 500)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("mass,10,500\nanvil,20,500", 'line 3.*"anvil" is not one of'),
        ("mass,50,500", "line 2.*not on the blade"),
        ("mass,10,-5", "line 2"),
        ("mass,10,\nmass,12,5", "line 2.*empty"),
        ("spring,10,0", "needs a value"),
        ("cut,30,0\ncut,35,0", "already cut"),
        ("mass,10,1\n" * 31, "at most 30"),
    ],
)
def test_faults_are_placed(rows, words):
    with pytest.raises(InputError, match=words):
        read_layout(Pasted(HEADING + rows), length=40)
