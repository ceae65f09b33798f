import csv

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from gui.widgets.numbers import number_text, parse_number, parse_whole_number
from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.core.errors import InputError

GERMAN = pytest.mark.parametrize("qt_locale", ["de_DE"], indirect=True)
BOTH_LOCALES = pytest.mark.parametrize("qt_locale", ["en_US", "de_DE"], indirect=True)


@BOTH_LOCALES
@pytest.mark.parametrize(
    ("text", "value"),
    [
        *(("12,5", 12.5), ("0,125", 0.125), (" 1.5e3 ", 1500), ("1,5E3", 1500), ("−2", -2)),
        *(("1,234.5", 1234.5), ("1.234,5", 1234.5), ("22 000", 22000), ("1,000,000", 1e6)),
    ],
)
def test_numbers_are_read_as_people_write_them(text, value):
    assert parse_number(text) == value


@BOTH_LOCALES
@pytest.mark.parametrize("text", ["", "abc", "nan", "inf", "1e999", "1_0", "1,2,3", "1 5"])
def test_what_is_not_plainly_a_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_a_comma_before_three_digits_is_ambiguous_in_an_english_locale():
    with pytest.raises(InputError, match=r"22000 or 22\.000"):
        parse_number("22,000")


@GERMAN
def test_a_german_locale_takes_it_as_a_decimal_comma_in_fields_and_tables(user, table, qtbot):
    assert parse_number("22,000") == 22
    paste(qtbot, table, "a\t2,125")
    assert table.rows == [["a", 2125]]
    user.open("example:nrel-5mw")
    user.window.document.edit("Duration", {"wind.duration": 70.0, "wind.grid_points": 5})
    field = user.page("Response", "Loads").operation_form.field("pitch")
    user.type(field, "12,125")
    assert np.degrees(user.project.operation.pitch) == pytest.approx(12.125)


@BOTH_LOCALES
def test_whole_numbers_and_round_trips():
    assert [parse_whole_number(text) for text in ("1e5", "100,000", "7")] == [100_000, 100_000, 7]
    for value in np.random.default_rng(0).lognormal(0, 15, 200).tolist():
        assert parse_number(number_text(value, "kN m"), "kN m") == pytest.approx(value, rel=1e-7)


@pytest.fixture
def table(qtbot):
    def take(rows):
        if any(row[1] < 0 for row in rows):
            raise InputError("a moment is negative")
        made.show_rows(rows)

    made = TableWidget(
        [Column("Name", kind=str), Column("Moment", "kN m")], take, lambda *_: ["", 0.0]
    )
    made.show_rows([["=A1", 1500.0]])
    qtbot.addWidget(made)
    return made


def paste(qtbot, table, text):
    QApplication.clipboard().setText(text)
    qtbot.keyClick(table.view, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)


def test_a_table_copies_with_headings_and_inert_text(table):
    table.copy()
    assert QApplication.clipboard().text() == "Name\tMoment [kN m]\n'=A1\t1.5\n"


def test_a_paste_grows_the_table(table, qtbot):
    paste(qtbot, table, "Name\tMoment [kN m]\r\na\t2,5\r\nb\t3\r\n")
    assert table.rows == [["a", 2500], ["b", 3000]]


@pytest.mark.parametrize(
    ("text", "reason"),
    [("a\t1\nb\tx", "Row 2, Moment"), ("a\t-1", "negative"), ("a\t1\t2", "larger")],
)
def test_a_bad_paste_changes_nothing_and_says_why(table, qtbot, text, reason):
    paste(qtbot, table, text)
    assert table.rows == [["=A1", 1500]]
    assert reason in table.problem.text()


def test_a_plot_reads_out_and_exports_in_display_units(user, qtbot, tmp_path):
    plot = Plot("Moments", ("Position", "m"), ("Moment", "kN m"))
    qtbot.addWidget(plot)
    plot.resize(500, 300)
    plot.show()
    plot.line("=test", [0, 10], [4000, 1000])
    plot.band("Band", [0, 10], [3000, 500], [5000, 1500])
    assert list(plot.header.entries) == ["=test", "Band"]
    assert "=test: 1 kN m at 10 m" in plot.describe(9, 2)
    user.paths += [tmp_path / name for name in ("plot.csv", "plot.png", "plot.svg")]
    plot.export_data()
    plot.export_picture()
    plot.export_picture()
    rows = list(csv.reader((tmp_path / "plot.csv").read_text("utf-8-sig").splitlines()))
    assert rows[0] == ["Position [m]", "'=test [kN m]", "Band, low [kN m]", "Band, high [kN m]"]
    assert rows[2] == ["10", "1", "0.5", "1.5"]
    assert QImage(str(tmp_path / "plot.png")).width() > 900
    assert "Moments" in (tmp_path / "plot.svg").read_text("utf-8")


def test_a_removed_series_leaves_the_view_and_comes_back_with_new_data(qtbot):
    plot = Plot("Moments", ("Position", "m"), ("Moment", "kN m"))
    qtbot.addWidget(plot)
    plot.line("Large", [0, 10], [0, 9e6])
    plot.line("Small", [0, 10], [0, 2e3])
    plot.keep_only()
    plot.line("Small", [0, 5], [0, 3e3])
    assert list(plot.header.entries) == ["Small"]
    assert np.ravel(plot.item.vb.childrenBounds()) == pytest.approx([0, 5, 0, 3], abs=0.2)
