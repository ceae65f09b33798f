"""Tables as laboratories in Germany, China and the United States lay them out."""

import numpy as np
import openpyxl
import pytest

from solver.core.errors import InputError
from solver.formats.options import ImportOptions
from solver.formats.sources import read_source
from solver.formats.tables.grid import text_grid
from solver.formats.tables.mapping import NeedsMapping
from solver.formats.tables.reader import read_table
from solver.formats.tables.text import Pasted
from tests.formats import samples
from tests.formats.samples import COLUMNS, HEADINGS, HUB, LENGTH, POSITION, assert_is_sample, table
from tests.formats.tables.test_table import MOMENTS

INCH, FOOT, POUND, POUND_FORCE = 0.0254, 0.3048, 0.45359237, 4.4482216
ROWS = np.transpose(COLUMNS).tolist()


def read(text, **options):
    return read_source(Pasted(text), ImportOptions(**options))


def workbook(folder, rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(folder / "blade.xlsx")
    return folder / "blade.xlsx"


@pytest.mark.parametrize(
    ("headings", "units"),
    [
        ("Blattkoordinate [m];Streckenmasse [kg/m];EI schlagweise [Nm²];EIe [Nm²]", [1, 1, 1, 1]),
        ("L [mm];µ [t/mm];EIf [N mm²];EI in-plane [N*m*m]", [1e-3, 1e6, 1e-6, 1]),
        ("位置m;每米质量kg/m;面外刚度kN·m²;摆振向抗弯刚度(N·㎡)", [1, 1, 1e3, 1]),
        ("截面（m）;线密度(kg/m);挥舞刚度×10^6(N·m²);摆振刚度 (N m2 ×10⁹)", [1, 1, 1e6, 1e9]),
        (
            "Span (in);Weight (lbm/ft);Flap EI (lbf-in^2);Edge EI (kip-ft2)",
            [INCH, POUND / FOOT, POUND_FORCE * INCH**2, 1e3 * POUND_FORCE * FOOT**2],
        ),
        *(
            (";".join([position, *HEADINGS[1:]]), [LENGTH * unit, 1, 1, 1])
            for position, unit in (("r/R", 1), ("position [span fraction]", 1), ("% span", 0.01))
        ),
    ],
)
def test_headings_and_units(headings, units):
    columns = [values / unit for values, unit in zip(COLUMNS, units, strict=True)]
    found = read(table(headings.split(";"), columns, gap=";", form="{:.9e}"), length=LENGTH)
    assert_is_sample(found.blade)
    assert not found.warnings


def test_full_width_commas_and_written_powers():
    assert_is_sample(read(table(gap="，", form="{:.9e}").replace("e+0", "×10^")).blade)


@pytest.mark.parametrize("other", ["Length [m]", "Radius [m]", "Section", "x [m]"])
def test_the_plainest_position_wins(other):
    headings = [other, "Distance to root flange [m]", *HEADINGS[1:]]
    assert_is_sample(read(table(headings, [np.arange(1, 6), *COLUMNS])).blade)


def test_positions_from_the_tip():
    columns = [LENGTH - POSITION, *COLUMNS[1:]]
    assert_is_sample(read(table(["距叶尖距离(m)", *HEADINGS[1:]], columns)).blade)
    with pytest.raises(InputError, match="--positions-from"):
        read(table(HEADINGS, columns))
    with pytest.raises(NeedsMapping, match="matches the position"):
        read_table(Pasted("distance from tip [m],amplitude [kN m]\n0,1\n5,9\n"), MOMENTS)


def test_radii_start_at_the_hub():
    text = table(["radius [m]", *HEADINGS[1:]], [POSITION + HUB, *COLUMNS[1:]])
    found = read(text, hub_radius=1.0)
    np.testing.assert_allclose(found.blade.position, [0, *POSITION + 0.5])
    assert "extended to the root" in found.warnings[0]
    found = read(text.replace("radius", "position"), hub_radius=HUB)
    assert_is_sample(found.blade)
    assert not found.warnings


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("amplitude (1e6 cycles) [kN m]", 1e3),
        ("amplitude at 2 x 10^6 [kN m]", 1e3),
        ("amplitude x 10^3 [kN m]", 1e6),
        ("amplitude (ft-lb)", POUND_FORCE * FOOT),
        ("amplitude_1e6_kNm", None),
    ],
)
def test_a_count_of_cycles_is_not_a_scale(heading, unit):
    text = Pasted(f"position [m],{heading}\n0,7\n5,2\n")
    if unit is None:
        with pytest.raises(NeedsMapping, match="no unit"):
            read_table(text, MOMENTS)
    else:
        assert read_table(text, MOMENTS)["amplitude"][0] == pytest.approx(7 * unit)


@pytest.mark.parametrize(
    ("heading", "share"),
    [
        *((name, 0.5) for name in ("弯矩双幅值", "全幅值", "2x amplitude", "moment_pk_pk")),
        *((name, 1.0) for name in ("range/2", "moment zero-to-peak", "弯矩半幅值")),
        *(
            (name, None)
            for name in (
                "amplitude pp",
                "full amplitude",
                "Amplitude Spitze-Spitze",
                "弯矩变化幅度",
            )
        ),
    ],
)
def test_a_range_is_never_taken_for_an_amplitude(heading, share):
    text = Pasted(f"position [m],{heading} [N m]\n0,7\n5,2\n")
    if share is None:
        with pytest.raises(NeedsMapping, match="range or an amplitude"):
            read_table(text, MOMENTS)
    else:
        assert read_table(text, MOMENTS)["amplitude"][0] == 7 * share


def test_a_sheet_with_symbols_merged_units_and_a_second_table(tmp_path):
    head = [["Blatt"], ["Abstand", "Masse", "Schlag", "Schwenk"], ["s", "m", "EI", "EI"]]
    rows = [*head, ["m", "kg/m", "Nm²"], [-1e-27, *ROWS[0][1:]], *ROWS[1:]]
    rows += [[], ["Eigenfrequenzen"], [1, 1.05], [2, 1.7]]
    assert_is_sample(read_source(workbook(tmp_path, rows, ["A1:D1", "C4:D4"])).blade)


def test_rows_after_a_label_are_never_dropped(tmp_path):
    found = read_source(workbook(tmp_path, [HEADINGS, *ROWS[:3], [], ["Outboard"], *ROWS[3:]]))
    assert_is_sample(found.blade)
    assert found.unused == ['The text "Outboard" (sheet "Sheet", row 6, column 1).']


def test_cells_shown_as_percentages(tmp_path):
    rows = [["span [%]", *HEADINGS[1:]], *([row[0] / LENGTH, *row[1:]] for row in ROWS)]
    assert_is_sample(read_source(workbook(tmp_path, rows), ImportOptions(length=LENGTH)).blade)


def test_a_quantity_in_each_row(tmp_path):
    names = [("Distance along blade", "m"), ("Mass/unit length", "kg/m")]
    names += [("Flapwise stiffness", "Nm²"), ("Edgewise stiffness", "Nm²")]
    rows = [["Blade data"], *([*name, *row] for name, row in zip(names, COLUMNS, strict=True))]
    assert_is_sample(read_source(workbook(tmp_path, rows)).blade)
    rows[2][5] = -samples.MASS[3]
    with pytest.raises(InputError, match="row 3, column 6: the mass must not be negative"):
        read_source(workbook(tmp_path, rows))


def test_quoted_cells_under_a_title_with_spaces():
    text = '"position 12.5 m"\n"range [kN m] \\ mean [kN m]","100.5","300"\n"400.5","1000","20"\n'
    assert text_grid(Pasted(text + '"800.5","10","2"')).rows[-1] == ["800.5", "10", "2"]
