import pytest
from PySide6.QtGui import QImage, QPainter

from gui.pdf.canvas import Canvas
from gui.pdf.flow import BOTTOM, LEFT, WIDTH
from gui.pdf.pages import lay_out
from gui.pdf.tables import column_text
from solver.studies.examples.catalogue import load_example
from solver.studies.report.plan import assemble_plan


def test_the_plan_is_previewed_and_saved_with_its_logo(user, tmp_path):
    user.open("example:nrel-5mw")
    page = user.page("Fatigue rig", "Report")
    logo = QImage(60, 20, QImage.Format.Format_RGB32)
    logo.fill(0x336699)
    logo.save(str(tmp_path / "logo.png"))
    (tmp_path / "cut.png").write_bytes((tmp_path / "logo.png").read_bytes()[:40])
    user.paths += [tmp_path / name for name in ("cut.png", "logo.png", "plan.pdf", "plan.xlsx")]
    for button in (page.logo_button, page.logo_button, page.pdf_button, page.tables_button):
        user.click(button)
    assert user.errors == ["cut.png: is damaged or too large"]
    assert "Read its warnings" in page.answer.sentence.text()
    assert "placeholders" in page.answer.warnings[0]
    written = (tmp_path / "plan.pdf").read_bytes()
    assert written.count(b"/Type /Page\n") == len(page.preview.pages)
    assert b"/Subtype /Image" in written
    assert (tmp_path / "plan.xlsx").stat().st_size > 0
    user.window.document.edit("", {"targets.flap": None})
    user.settle()
    assert "prints as a draft" in page.answer.sentence.text()


def printed_lines(document, monkeypatch):
    """Each page's lines of text, with where they lie."""
    lines = []

    def record(_, x, top, text, style, align=0.0):
        left = x - align * style.width(text)
        lines[-1].append((text, left, left + style.width(text), top))

    monkeypatch.setattr(Canvas, "text", record)
    monkeypatch.setattr(Canvas, "upright_text", lambda *_: None)
    pages, sheet = lay_out(document), QImage(8, 8, QImage.Format.Format_RGB32)
    for index in range(len(pages)):
        lines.append([])
        with QPainter(sheet) as painter:
            pages.paint(index, painter)
    return lines


def test_any_text_stays_text_and_stays_on_the_page(qapp, monkeypatch):
    awkward = {
        "name": "<b>&amp;" + "W" * 300,
        "notes": "A long note. " * 900,
        "report.lab": "L" * 200,
    }
    document = assemble_plan(load_example("nrel-5mw").updated(awkward | {"targets.flap": None}))
    pages = printed_lines(document, monkeypatch)
    for page in pages:
        assert "DRAFT: NOT A VALID TEST PLAN" in [text for text, *_ in page]
        for text, left, right, top in page:
            assert left >= LEFT - 1 and right <= LEFT + WIDTH + 1 and top < BOTTOM + 25, text
    words = " ".join(text for page in pages for text, *_ in page)
    assert "<b>&amp;W" in words
    assert words.count("note.") == 900


@pytest.mark.parametrize(
    ("cells", "texts"),
    [
        ([7896.2, 632.49, None], ["7\u202f896", "632", "–"]),
        ([0.0, 3.075, 43.05], ["0.00", "3.08", "43.05"]),
        ([17609.0, 0.6777, 1.086], ["17\u202f609", "0.6777", "1.086"]),
        ([-1e-12, 2.5, 2.0, 1.0], ["0.0", "2.5", "2.0", "1.0"]),
    ],
)
def test_a_column_shares_its_decimals_unless_sizes_differ(cells, texts):
    assert column_text(cells) == texts


def test_a_column_of_mixed_units_keeps_four_digits_in_each_cell():
    assert column_text([19.412, 2225.4, 900.0], mixed_units=True) == ["19.41", "2\u202f225", "900"]
