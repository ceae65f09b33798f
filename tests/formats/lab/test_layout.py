import pytest

from solver.core.errors import InputError
from solver.formats.lab.layout import import_layout, read_layout, write_layout
from solver.formats.options import ImportOptions
from solver.formats.tables.text import Pasted
from solver.rig.layout import Fixture, Layout

HEADING = "kind,position [m],mass [kg]\n"


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_round_trip(tmp_path, suffix):
    fixtures = (
        Fixture(position=12.345, mass=541, clamp_mass=0, pinned=True),
        Fixture(kind="inertial", position=20, mass=1896, name="Süd 1", direction="edge"),
        Fixture(kind="spring", position=30, stiffness=25e3, name="=SUM(A1:A9)"),
        Fixture(position=31, mass=20, offset=-0.4, name="'quoted"),
    )
    for layout in (Layout(fixtures=fixtures, cut=38.5, phase=0.0), Layout()):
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


def imported(text, **options):
    found = import_layout(Pasted(text), ImportOptions(**options), 40, 1.5)
    fixtures = found.changes["rig.layout"].fixtures
    return [(each.kind, each.position, each.mass) for each in fixtures], found.warnings


@pytest.mark.parametrize(
    "text",
    [
        HEADING + "mass,15 m,1200 kg\nexciter,26,650\n",
        HEADING + "mass,15,1.2 t\nexciter,26,650*\nTotal,,1850\n",
        HEADING + "mass,15,1200\nexciter,26,650\n,,1850\n",
        "No.," + HEADING + "#1,Saddle with ballast,15,1200\n#2,Shaker (A),26,650\n",
        "Bezeichnung;Abstand [mm];Einzelmasse [kg];Stück\nTotmasse;15000;400;3\n"
        "Unwuchterreger;26000;650;1\n",
        "Type;Afstand fra spids [m];Vægt [kg]\nDødvægt;25;1200\nRyster;14;650\n",
        "名称,位置(m),数量,总质量(kg)\n配重1,15,2,1200\n激振器,26,1,650\n",
        "Item,Distance from hub center (m),Weight (kg)\nMass 1,16.5,1200\nExciter,27.5,650\n",
        "kind,z [m],mass [kg],qty,total [kg]\nｍａｓｓ,15,600,2,1200\nexciter,26,650,1,650\n```\n",
        "kind,z [m],mass incl. clamp [kg]\nmass,15,1200\nexciter,26,650\n",
        "kind,z [m],ballast [kg],saddle [kg],sum [kg]\nmass,15,1200,80,1280\nexciter,26,650,,650\n",
        "序号,类型,安装位置/m,单块质量/kg,块数\n1,配重,15,50,24\n2,激振器,26,650,1\n",
        "Type,Span (m),No. of plates,Plate mass (kg)\nBallast,15,24,50\nMotor,26,1,650\n",
        "Typ;z [m];Einzelmasse [kg];Anzahl\nMasse;15;600;2x\nExzenter;26;650;1 Stk.\n",
        "kind,mass,exciter\nposition [m],15,26\nmass [kg],1200,650\n",
    ],
)
def test_an_ordinary_layout_opens_quietly(text):
    assert imported(text) == ([("mass", 15, 1200), ("exciter", 26, 650)], [])


@pytest.mark.parametrize(
    ("text", "masses", "words"),
    [
        ("kind,z [m],mass [kg],qty\nmass,15,600,2\n", [1200], "--column quantity=none"),
        ("kind,z [m],mass [kg],qty\nexciter,15,600,2\n", [600, 600], "2 × 600 kg"),
        ("kind,z [m],mass [kg],qty\nmass,15,600,1\nmass,20,50,0\n", [600], "left out"),
        (HEADING + "mass,15,600\nmass,15,600\n", [600, 600], "listed 2 times"),
        ("kind,z [m],mass [kg],slabs\nmass,15,600,3\n", [600], "--column quantity=4"),
        (HEADING + "mass,15,600\nTotal,,900\n", [600], "add up to 600 kg"),
        ("kind;z [m];mass [kg]\nmass;15;600;4\n", [600], "--column quantity=4"),
        (HEADING + "mass (edge test only),15,600\n", [600], "used in every test"),
        (HEADING + "Zusatzmasse (optional),15,600\n", [600], "used in every test"),
        ("kind,z [m],effective mass [kg]\nmass,15,600\n", [600], "Check that it is"),
        (HEADING + "mass,15,0.6\n", [0.6], "unit of the masses"),
        (HEADING + "mass,0.4,600\n", [600], "unit of the positions"),
        ("z [m],mass [kg]\n15,600\n", [600], "gives no kinds"),
        ("kind,z [m],mass [kg],frame [kg]\nmass,15,600,80\n", [600], "frame [kg]"),
        ("kind,z [m],mass [kg],remark\nmass,15,600,removed\n", [600], "remark"),
        (HEADING + "mass,15,600\n\nEach clamp adds 80 kg\n", [600], "adds 80 kg"),
    ],
)
def test_what_may_change_the_masses_draws_a_warning(text, masses, words):
    fixtures, warnings = imported(text)
    assert [mass for _, _, mass in fixtures] == masses
    assert [words in each for each in warnings] == [True]


@pytest.mark.parametrize(
    ("headings", "flag"),
    [
        ("z [m],mass per side [kg]", "mass=3"),
        ("distance from previous [m],mass [kg]", "position=2"),
    ],
)
def test_a_heading_that_changes_its_meaning_is_a_question(headings, flag):
    with pytest.raises(InputError, match=f"may hold .*--column {flag}"):
        imported(f"kind,{headings}\nmass,15,600\n")


def test_a_quantity_can_be_left_out():
    text = "kind,z [m],mass [kg],qty\nmass,15,600,2\n"
    assert imported(text, columns={"quantity": "none"}) == ([("mass", 15, 600)], [])


def test_flap_and_edge_layouts_in_one_table_are_a_question():
    text = HEADING + "Flap test\nmass,15,600\nEdge test\nmass,20,300\n"
    with pytest.raises(InputError, match='--table with one of "Flap test", "Edge test"'):
        imported(text)
    assert imported(text, table="edge")[0] == [("mass", 20, 300)]
