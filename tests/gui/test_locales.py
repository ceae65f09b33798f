import numpy as np
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication

from gui.tabs.assessment.weights import _JudgementColumn
from gui.widgets.fields import NumberField
from gui.widgets.numbers import localised, number_text, parse_number, parse_whole_number
from gui.widgets.table import TableWidget
from gui.widgets.table_model import Column
from solver.core.errors import InputError
from solver.core.fields import Setting

# What `2.000` and `2,000` are; None where they are refused.
READINGS = {
    "en_US": (2, 2000),
    "zh_CN": (2, 2000),
    "de_DE": (2000, 2),
    "da_DK": (2000, 2),
    "fr_FR": (None, 2),
    "de_CH": (2, None),
    "C": (2, None),
}
pytestmark = pytest.mark.parametrize("qt_locale", READINGS, indirect=True)


@pytest.fixture
def table(qtbot):
    columns = [Column("Name", kind=str), Column("Position", "m"), Column("Mass", "kg")]
    made = TableWidget(columns, lambda rows: made.show_rows(rows), lambda *_: ["", 0.0, 0.0])
    qtbot.addWidget(made)
    return made


def paste(table, text):
    QApplication.clipboard().setText(text)
    table.paste()
    return [row[1:] for row in table.rows]


def test_the_locale_settles_one_group_alike_in_every_field():
    for parse in (parse_number, parse_whole_number):
        for text, value in zip(("2.000", "2,000"), READINGS[QLocale().name()], strict=True):
            if value is None:
                with pytest.raises(InputError, match="ambiguous"):
                    parse(text)
            else:
                assert parse(text) == value


def test_what_has_one_reading_is_read_and_what_has_none_is_refused():
    texts = ("1234,5", "1234.5", "1,234.5", "1.234,5", "1 234,5", "1’234.5", "1.2345e3")
    assert {parse_number(text) for text in texts} == {1234.5}
    assert parse_number("1.234E+09") == 1.234e9
    for text in ("", "abc", "nan", "inf", "1e999", "1e308", "1_0", "1,2,3", "1 5"):
        with pytest.raises(InputError):
            parse_number(text, "kN m")


def test_what_is_shown_reads_back(qtbot):
    rng = np.random.default_rng(0)
    for value in [1225.0, *rng.lognormal(5, 10, 100), *rng.integers(-(10**6), 10**6, 100) * 1.0]:
        for digits, spaced in ((4, True), (7, False)):
            text = number_text(value, "kN m", digits, spaced=spaced)
            assert parse_number(text, "kN m") == pytest.approx(value, rel=10 ** (1 - digits))
    field = NumberField(lambda: None, Setting("Density"), whole=False, optional=False)
    qtbot.addWidget(field)
    field.show_value(1.225)
    assert (field.text(), field.value()) == (f"1{QLocale().decimalPoint()}225", 1.225)


def test_a_block_is_read_by_its_own_evidence_first(table):
    assert paste(table, "a\t0.35\t4.000\nb\t1.200\t1,200") == [[0.35, 4], [1.2, 1200]]
    assert paste(table, "1.5\t0,35\t4.000\nb\t1.200\t1,200") == [[0.35, 4000], [1200, 1.2]]


def test_a_block_that_contradicts_itself_is_refused_with_both_cells(table):
    assert paste(table, "a\t0.35\t4\nb\t2\t1,5") == []
    assert table.problem.text().startswith("Row 2, Mass: “1,5”")
    assert "“0.35” (row 1, Position)" in table.problem.text()


def test_a_copy_is_what_the_spreadsheet_reads_and_pastes_back(table):
    rows, mark = [["a", 1.225, 17609.123456789]], QLocale().decimalPoint()
    table.show_rows(rows)
    assert table.model.index(0, 2).data(Qt.ItemDataRole.DisplayRole).split() == ["17", "609"]
    table.copy()
    copied = QApplication.clipboard().text()
    assert copied.splitlines()[1] == f"a\t1{mark}225\t17609{mark}123456789"
    table.show_rows([])
    assert paste(table, copied) == [rows[0][1:]]


def test_a_judgement_is_copied_as_a_number_and_not_as_a_date():
    column = _JudgementColumn("Cost")
    assert column.copied(0.125) == f"0{QLocale().decimalPoint()}125"
    assert column.text(column.parse(column.copied(1 / 3)), 4) == "1/3"


def test_a_sentence_has_the_fields_decimal_mark_but_names_keep_theirs():
    text = 'It is 1.086 Hz at 2.5, in "rev 1.2 b" of v1.2.csv and 3.1.xlsx, with 3.8e-7 and 0.5.'
    mark = number_text(0.5)[1]
    expected = text.replace("1.086", f"1{mark}086").replace("2.5,", f"2{mark}5,")
    assert localised(text) == expected.replace("3.8e", f"3{mark}8e").replace("0.5", f"0{mark}5")
