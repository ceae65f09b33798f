"""Network paths are only text here: the one call that would open one is replaced."""

import os
from pathlib import Path

import pytest

from solver.core.files_read import files_read
from solver.formats.models import references
from solver.formats.options import ImportOptions
from solver.formats.sources import read_source
from tests.formats import samples

UNC = r"\\server.invalid\blades\data\sections.dat"


@pytest.fixture(autouse=True)
def share(monkeypatch):
    """The files that the pretended server has, and those that it was asked for."""
    files, asked = set(), []

    def isfile(path, usual=os.path.isfile):
        if "server.invalid" not in str(path):
            return usual(path)
        asked.append(Path(path))
        return Path(path) in files

    monkeypatch.setattr(os.path, "isfile", isfile)
    return files, asked


def deck(folder, reference):
    files = samples.beamdyn()
    files["main.dat"] = files["main.dat"].replace("Data\\Sections.DAT", reference)
    return samples.write(folder, files)


def substituted(warnings):
    return [warning for warning in warnings if "used instead" in warning]


@pytest.mark.parametrize(
    ("reference", "on_windows", "why", "attempts"),
    [
        (UNC, False, "only Windows can open", 0),
        (UNC, True, "cannot be reached", 1),
        (r"C:\absent job\data\sections.dat", False, "not found", 0),
        ("../absent/data/sections.dat", False, "not found", 0),
    ],
)
def test_a_substitute_is_named(reference, on_windows, why, attempts, tmp_path, monkeypatch, share):
    monkeypatch.setattr(references, "_ON_WINDOWS", on_windows)
    (warning,) = substituted(read_source(deck(tmp_path, reference)).warnings)
    assert reference in warning and why in warning
    assert str(tmp_path / "data" / "sections.dat") in warning
    assert len(share[1]) == attempts


def test_windows_takes_the_network_file_itself(tmp_path, monkeypatch, share):
    monkeypatch.setattr(references, "_ON_WINDOWS", True)
    share[0].add(remote := Path(UNC.replace("\\", "/")))
    with references.substitutions() as warnings:
        assert references.resolve(UNC, deck(tmp_path, UNC)) == remote
    assert warnings == []


@pytest.mark.parametrize("name", samples.MODELS)
def test_slashes_and_letter_case_are_no_substitution(name, tmp_path):
    with references.substitutions() as warnings:
        read_source(samples.write(tmp_path, samples.MODELS[name]), ImportOptions(length=40))
    assert warnings == []


def test_hawc2_prefers_the_file_that_is_named_to_a_nearer_namesake(tmp_path):
    main = samples.write(tmp_path, samples.hawc2() | {"htc/st.dat": "an old copy"})
    samples.assert_is_sample(read_source(main).blade)
    (tmp_path / "data" / "st.dat").replace(tmp_path / "htc" / "st.dat")
    assert len(substituted(read_source(main).warnings)) == 1


def test_neighbours_that_do_not_belong_are_not_sources(tmp_path):
    files = samples.bmodes()
    samples.write(tmp_path, files | {"other.bmi": files["blade.bmi"].replace("props", "x")})
    with files_read() as read:
        read_source(tmp_path / "props.dat")
    assert {path.name for path in read} == set(files)
