import csv

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from gui.widgets.plot import Plot
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.core.errors import InputError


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
