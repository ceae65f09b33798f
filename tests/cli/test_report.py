import csv
import os
import subprocess
import sys
from pathlib import Path

from openpyxl import load_workbook

FORMULA = '=HYPERLINK("x")\x07'


def test_a_pdf_is_written_with_no_display(tmp_path):
    bare = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and "QT_" not in k}
    command = [sys.executable, "main.py", "report", "example:lz40-rig", "--out", tmp_path / "a.pdf"]
    subprocess.run(command, env=bare, cwd=Path(__file__).parents[2], check=True)
    written = (tmp_path / "a.pdf").read_bytes()
    assert written.startswith(b"%PDF") and written.count(b"/Type /Page\n") >= 4


def test_a_name_that_starts_like_a_formula_stays_text(spanwise, tmp_path):
    for name in ("a.xlsx", "a.csv"):
        assert spanwise.json(
            "report", "example:nrel-5mw", "--lab", FORMULA, "--out", tmp_path / name
        )["valid"]
    book = load_workbook(tmp_path / "a.xlsx")
    (lab,) = (row[1] for row in book["Summary"].iter_rows() if row[0].value == "Laboratory")
    assert (lab.value, lab.data_type) == (FORMULA[:-1], "s")
    assert book["Flap stations"]["B2"].data_type == "n"
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as stream:
        assert ["Laboratory", f"'{FORMULA[:-1]}"] in csv.reader(stream)


def test_with_no_file_the_plan_is_printed(spanwise):
    status, text, _ = spanwise("report", "example:nrel-5mw")
    assert status == 0 and "Exciter settings" in text


def test_bad_files_are_refused(spanwise, tmp_path):
    (tmp_path / "logo.png").write_text("not a picture")
    for flags, cause in (
        (("--out", tmp_path / "a.docx"), "must end in .pdf"),
        (("--out", tmp_path / "nowhere" / "a.csv"), "cannot be written"),
        (("--logo", tmp_path / "logo.png"), "logo.png: must be a PNG or JPEG"),
    ):
        assert cause in spanwise.refusal("report", "example:nrel-5mw", *flags)
