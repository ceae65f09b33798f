import shutil

import numpy as np
import pytest

from solver.formats.sources import read_source
from solver.studies.examples.catalogue import load_example

CASE = "cases/D_floating_15mps"
HYDRO, SEA, MOORING = "5MW_Baseline/OC3Hywind_HydroDyn.dat", "SeaState.dat", "MoorDyn.dat"
OLD_MOORDYN = """--------------------- MoorDyn Input File ------------------------------------
----------------------- LINE TYPES ------------------------------------------
1        NTypes    - number of LineTypes
Name     Diam      MassDen       EA    BA/-zeta    Can     Cat    Cdn     Cdt
(-)       (m)      (kg/m)        (N)    (N-s/-)    (-)     (-)    (-)     (-)
chain    0.1       100          4E8     4.5E6      0.8     0.25   2.0     0.4
---------------------- CONNECTION PROPERTIES --------------------------------
2        NConnects - number of connections including anchors and fairleads
Node      Type      X        Y         Z        M        V
(-)       (-)      (m)      (m)       (m)      (kg)     (m^3)
1         Fixed    850      10       -320       0        0
2         Vessel   5        1        -70        0        0
---------------------- LINE PROPERTIES --------------------------------------
1        NLines    - number of line objects
Line     LineType  UnstrLen  NumSegs   NodeAnch  NodeFair  Flags/Outputs
(-)      (-)       (m)         (-)       (-)       (-)       (-)
1        chain     900          10        1         2         -
---------------------- SOLVER OPTIONS ---------------------------------------
2.0e6    kbot      - bottom stiffness (Pa/m)
"""


class Deck:
    """A private copy of case D, to edit."""

    def __init__(self, source, folder):
        slim = shutil.ignore_patterns("*.outb", "*_coords.txt", "*BeamDyn*", "spar.3")
        for part in ("5MW_Baseline", CASE):
            shutil.copytree(
                source / part, folder / part, ignore=slim, copy_function=shutil.copyfile
            )
        for path in (folder, *folder.rglob("*")):
            path.chmod(0o755)
        (folder / "5MW_Baseline/HydroData/spar.3").write_text("9 0 1 1 0 1 0\n5 0 1 1 0 1 0\n")
        self.folder, self.main = folder, folder / CASE / "D_floating_15mps.fst"

    def path(self, name):
        return self.folder / name if "/" in name else self.folder / CASE / name

    def edit(self, name, *pairs):
        text = self.path(name).read_text()
        for old, new in pairs:
            assert old in text
            text = text.replace(old, new, 1)
        self.path(name).write_text(text)

    def read(self):
        found = read_source(self.main)
        return found.as_project().offshore, " ".join(found.warnings)


@pytest.fixture
def deck(shared_data, tmp_path):
    return Deck(shared_data / "openfast", tmp_path)


def test_case_d_is_the_published_spar(deck):
    (ours, warnings), published = deck.read(), load_example("floating-5mw").offshore
    assert not warnings
    assert ours.sea == published.sea
    assert ours.platform.extras == published.platform.extras
    for name in ("mass", "centre_up", "pitch_inertia", "yaw_inertia"):
        assert getattr(ours.platform, name) == pytest.approx(getattr(published.platform, name))
    drawn = tuple(member.replace(added_mass=0) for member in published.platform.members)
    assert ours.platform.members == drawn
    for line, expected in zip(ours.mooring.lines, published.mooring.lines, strict=True):
        assert dict(line) == pytest.approx(dict(expected), abs=0.01)


def test_map_repeats_its_line_and_a_land_deck_has_no_platform(shared_data):
    cases = shared_data / "openfast" / "cases"
    ours = read_source(cases / "D_decay_yaw/D_decay_yaw.fst").as_project().offshore
    assert (ours.mooring.model, ours.sea.waves) == ("catenary", "still")
    anchors = [line.anchor_y for line in ours.mooring.lines]
    assert anchors == pytest.approx([0, -739.47, 739.47], abs=0.01)
    assert "offshore" not in read_source(cases / "A_fixed_15mps/A_fixed_15mps.fst").changes


def test_the_first_moordyn_layout(deck):
    deck.path(MOORING).write_text(OLD_MOORDYN)
    mooring = deck.read()[0].mooring
    (line,) = mooring.lines
    assert (line.added_mass, line.axial_added_mass, line.drag, line.axial_drag) == (
        0.8,
        0.25,
        2,
        0.4,
    )
    assert line.damping == pytest.approx(4.5e6 / (90 * 2e5))
    assert (mooring.segments, mooring.seabed_stiffness, line.anchor_y) == (10, 2e6, 10)


def test_a_current_and_a_recorded_sea(deck):
    deck.edit(
        SEA, ("2   WaveMod", "5   WaveMod"), ('"none" ', '"tank" '), ("0     CurrMod", "1 CurrMod")
    )
    deck.edit(SEA, ("0     CurrDIV", "0.7 CurrDIV"), ("0     CurrDIDir", "90 CurrDIDir"))
    deck.path("tank.Elev").write_text("t eta\n" + "".join(f"{i / 4} {i % 3}\n" for i in range(12)))
    sea = deck.read()[0].sea
    assert (sea.current, sea.current_heading, sea.current_exponent) == (0.7, np.pi / 2, 0)
    assert (sea.waves, sea.record.time_step, sea.record.elevation[2]) == ("recorded", 0.25, 2)


def test_water_ballast_joins_the_platforms_mass(deck):
    units = "(-)      (-)                   (m)           (kg/m^3)\n"
    deck.edit(HYDRO, ("0   NFillGroups", "1   NFillGroups"), (units, units + "1 1 -110 DEFAULT\n"))
    platform, water = deck.read()[0].platform, 1025 * np.pi / 4 * 9.3998**2 * 10
    assert platform.mass == pytest.approx(7.46633e6 + water)
    assert platform.mass * platform.centre_up == pytest.approx(-89.9155 * 7.46633e6 - 115 * water)
    assert platform.yaw_inertia == pytest.approx(1.6423e8 + water * 9.3998**2 / 8)


def test_what_is_left_out_is_said(deck):
    deck.edit(HYDRO, ("0   DiffQTF", "12  DiffQTF"))
    deck.edit("ElastoDyn.dat", ("True   PtfmYDOF", "False  PtfmYDOF"))
    ours, warnings = deck.read()
    assert ours.platform is not None
    assert "leaves out second-order wave loads; the locking of some" in warnings


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (
            MOORING,
            "4      vessel",
            "4      free",
            "MoorDyn.dat, line 20: only a line from the vessel",
        ),
        (MOORING, "902.2", "-5", "line 20: Length: must be at least 1 m"),
        (MOORING, "1         main", "1         rope", 'LineType "rope" is not defined'),
        (MOORING, "0.0    -320.0", "0.0    -200.0", "line 11: the anchor must lie on the seabed"),
        (HYDRO, "HydroData/spar", "HydroData/barge", 'barge.1" is not found'),
        (HYDRO, "3   NMembers", "5   NMembers", "ends before its 5 rows"),
        (HYDRO, "0   PtfmRefzt", "9   PtfmRefzt", "PtfmRefzt must be 0"),
        (SEA, "6   WaveHs", "x1  WaveHs", 'WaveHs "x1" is not a finite number'),
    ],
)
def test_a_platform_that_cannot_be_read_leaves_the_blade_open(deck, name, old, new, message):
    deck.edit(name, (old, new))
    ours, warnings = deck.read()
    assert ours.platform is None
    assert message in warnings


def test_float_never_swaps_an_unread_platform_for_the_spar(deck, spanwise):
    deck.edit(MOORING, ("4      vessel", "4      free"))
    assert "only a line from the vessel" in spanwise.refusal("float", deck.main)
