"""No verb loses an input, an earlier output or a result."""

import errno
import json
import os
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from openpyxl import load_workbook

from solver.cli.verbs.lab import modes, plan
from solver.formats.lab.layout import read_layout
from solver.project.storage import load_project
from tests.formats import samples

ROOT = Path(__file__).parents[2]
RIG = ("rig", "blade.csv", "--targets", "targets.csv", "--layout", "layout.csv")
RAINFLOW = ("rainflow", "log.csv", "--channel", "flap 16 m")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links, limits or pipes")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).with_name("output_faults"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def refused_whole(spanwise, *words):
    before = contents()
    message = spanwise.refusal(*words)
    assert contents() == before
    return message


def process(*words, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([sys.executable, ROOT / "main.py", *words], check=False, **options)


@pytest.mark.parametrize(
    "words",
    [
        (*RAINFLOW, "--out", "log.csv"),
        ("targets", "markov.csv", "--out", "markov.csv"),
        ("targets", "blade.csv", "--loads", "mark*.csv", "--out", "markov.csv"),
        ("export", "sheets.xlsx", "--out", "sheets.xlsx"),
        ("targets", "sheets.xlsx", "--out", "./sheets.xlsx"),
        (*RIG, "--out", "targets.csv"),
        (*RIG, "--out", "absent/../layout.csv"),
        ("modes", "blade.csv", "--save", "blade.csv"),
        ("report", "example:lz40-rig", "--logo", "log.csv", "--out", "log.csv"),
        ("track", "example:lz40-rig", "--log", "log.csv", "--save", "log.csv"),
        ("reliability", "example:nrel-5mw", "--wind-file", "log.csv", "--out", "log.csv"),
    ],
)
def test_no_input_is_overwritten(words, spanwise):
    assert "would overwrite the source" in refused_whole(spanwise, *words)


@posix_only
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_nor_through_a_link(link, spanwise):
    link("log.csv", "other.csv")
    assert "would overwrite the source" in refused_whole(spanwise, *RAINFLOW, "--out", "other.csv")


def test_nor_a_file_that_a_deck_names_even_if_it_is_not_read(spanwise, folder):
    deck = samples.beamdyn() | {"spare.dat": "kept"}
    deck["main.dat"] += '"spare.dat" Other - a file that Spanwise does not read\n'
    main = samples.write(folder, deck)
    for name in ("data/sections.dat", "spare.dat"):
        assert "would overwrite the source" in refused_whole(
            spanwise, "export", main, "--out", name
        )


def test_a_file_that_was_only_looked_at_may_be_replaced(spanwise, folder):
    source = samples.write(folder, {"deck/blade.dat": samples.elastodyn()})
    for _ in range(2):
        assert spanwise.json("export", source, "--length", 40, "--out", "deck/new.dat")["file"]


def test_save_updates_its_source_but_replaces_no_other_input_or_file(spanwise):
    spanwise.json("modes", "blade.csv", "--save", "a.spanwise")
    spanwise.json("modes", "a.spanwise", "--seed", 7, "--save", "./a.spanwise")
    assert load_project("a.spanwise").seed == 7
    add = ("assess", "example:nrel-5mw", "--add", "a.spanwise", "--save", "a.spanwise")
    assert "would overwrite the source" in refused_whole(spanwise, *add)
    shutil.copy("log.csv", "log.spanwise")
    for name in ("log.csv", "sheets.xlsx", "log.spanwise"):
        message = refused_whole(spanwise, "modes", "blade.csv", "--save", name)
        assert "not a Spanwise project" in message
    assert "each other" in refused_whole(spanwise, *RIG, "--out", "b.csv", "--save", "B.CSV")
    spanwise.json("modes", "blade.csv", "--save", "a.spanwise")
    spanwise.json("modes", "blade.csv", "--save", "no suffix")


@pytest.mark.parametrize(
    ("flag", "name", "cause"),
    [
        ("--out", "nope/l.csv", "does not exist"),
        ("--out", "l.xls", "must end in .csv, .xlsx, .tsv or .txt"),
        ("--out", "folder.csv", "is a folder"),
        ("--out", "log.csv", "read-only"),
        ("--save", "nope/p.spanwise", "does not exist"),
        ("--save", "p.xlsx", "must end in .spanwise"),
    ],
)
def test_a_bad_output_is_refused_before_the_search(flag, name, cause, spanwise, monkeypatch):
    monkeypatch.setattr(plan, "run", lambda _: pytest.fail("the search was started"))
    Path("folder.csv").mkdir()
    Path("log.csv").chmod(0o444)
    assert cause in refused_whole(spanwise, "plan", "blade.csv", flag, name)


def test_a_locked_output_is_kept_and_the_result_is_printed_and_saved(spanwise, monkeypatch):
    def replace(draft, target, usual=Path.replace):
        if target.name != "log.csv":
            return usual(draft, target)
        raise PermissionError(errno.EACCES, "Access is denied")

    before = contents()
    monkeypatch.setattr(Path, "replace", replace)
    status, out, err = spanwise(*RIG, "--out", "log.csv", "--save", "a.spanwise", "--json")
    assert status == 2 and json.loads(out)["frequency_hz"] > 0
    assert "log.csv: cannot be written" in err and "Excel" in err
    assert load_project("a.spanwise").blade.length == 40
    Path("a.spanwise").unlink()
    assert contents() == before
    assert "Excel" in refused_whole(spanwise, "export", "blade.csv", "--out", "log.csv")


def test_a_locked_input_says_so(spanwise, monkeypatch):
    def open_unless_locked(path, *arguments, usual=Path.open, **options):
        if path.name == "blade.csv":
            raise PermissionError(errno.EACCES, "Permission denied")
        return usual(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_unless_locked)
    message = spanwise.refusal("modes", "blade.csv")
    assert "blade.csv: cannot be read" in message and "Excel" in message


@posix_only
def test_a_file_size_limit_leaves_the_old_workbook():
    import resource

    before = contents()
    done = process(
        *("export", "example:nrel-5mw", "--out", "sheets.xlsx"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024)),
    )
    assert (done.returncode, done.stdout) == (2, b"")
    assert done.stderr == b"error: sheets.xlsx: cannot be written: File too large\n"
    assert contents() == before


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_standard_output_gets_a_plain_message():
    with open("/dev/full", "wb") as full:
        done = process("modes", "example:nrel-5mw", stdout=full)
    assert done.returncode == 2
    assert done.stderr == b"error: standard output cannot be written: No space left on device\n"


def test_a_closed_pipe_is_no_error_and_the_files_are_written():
    reader, writer = os.pipe()
    os.close(reader)
    done = process(*RIG, "--save", "h.spanwise", "--out", "h.csv", stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode == 0
    assert load_project("h.spanwise").rig.layout == read_layout("h.csv")


def test_redirected_output_is_utf_8():
    shutil.copy("blade.csv", "叶片.csv")
    done = process("modes", "叶片.csv", env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "叶片" in done.stdout.decode() and "叶片" in done.stderr.decode()


@pytest.mark.filterwarnings("default")
def test_a_python_warning_becomes_a_sentence(spanwise, monkeypatch):
    def run(call, usual=modes.run):
        warnings.warn("divide by zero encountered", RuntimeWarning, stacklevel=1)
        return usual(call)

    monkeypatch.setattr(modes, "run", run)
    (warning,) = spanwise.json("modes", "example:nrel-5mw")["warnings"]
    assert warning.startswith("A step of the calculation")


@pytest.mark.parametrize(
    "words", [RIG, RAINFLOW, ("export", "blade.csv"), ("targets", "markov.csv")]
)
def test_the_suffix_decides_the_format(words, spanwise):
    for name in ("o.XLSX", "o.csv", "o.txt", "o.tsv"):
        spanwise.json(*words, "--out", name)
    headings = [cell.value for cell in load_workbook("o.XLSX").active[1]]
    for name, delimiter in (("o.csv", ","), ("o.txt", ","), ("o.tsv", "\t")):
        assert delimiter.join(headings) in Path(name).read_text("utf-8-sig").splitlines()
    for name in ("o.xls", "o.ods", "o.pdf", "o.json", "o.spanwise"):
        assert "must end in" in refused_whole(spanwise, *words, "--out", name)


def test_export_takes_a_name_that_suggests_no_format(spanwise):
    for words in (("plain",), ("blade.v2",), ("table.dat", "--format", "table")):
        spanwise.json("export", "blade.csv", "--out", *words)
        assert Path(words[0]).read_text().startswith("position [m],mass")
    words = ("export", "blade.csv", "--format", "elastodyn", "--out", "b.xlsx")
    assert "must end in .dat" in refused_whole(spanwise, *words)


def test_a_name_like_a_formula_reads_back_unchanged(spanwise):
    spanwise.json(*RIG[:-1], "lay.csv", "--out", "o.csv")
    names = [[each.name for each in read_layout(name).fixtures] for name in ("lay.csv", "o.csv")]
    assert "'=SUM" in Path("o.csv").read_text("utf-8-sig")
    assert names[0] == names[1]


def test_positions_off_the_blade_are_refused(spanwise):
    pull = ("gauges", "blade.csv", "--log", "pull0.csv", "--flap", "SG10F", "load")
    for words, position in (
        ((*pull, "--position", 45, "--pulled-at", 300), 45),
        ((*pull, "--position", 10, "--pulled-at", 300), 300),
        (("track", "blade.csv", "--log", "log.csv", "--flap", "flap 16 m", 41), 41),
        (("plan", "blade.csv", "--targets", "targets.csv", "--critical", 100), 100),
    ):
        assert f"{position} m is not on the blade of 40 m" in spanwise.refusal(*words)
    assert spanwise.json(*pull, "--position", 10, "--pulled-at", 40)["gauges"]


def test_a_saved_project_guards_the_files_that_it_was_read_from(spanwise):
    before = Path("targets.csv").read_bytes()
    given = ("--targets", "targets.csv", "--direction", "flap", "--layout", "layout.csv")
    spanwise.json("rig", "blade.csv", *given, "--planar", "--save", "p.spanwise")
    assert "would overwrite" in spanwise.refusal("targets", "p.spanwise", "--out", "targets.csv")
    assert Path("targets.csv").read_bytes() == before
