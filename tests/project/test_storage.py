import errno
import io
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from solver.core.errors import InputError
from solver.project import migrations, storage
from solver.project.storage import load_project, save_project
from solver.studies.examples.catalogue import EXAMPLES, load_example


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "blade.spanwise"
    save_project(load_example("nrel-5mw"), path)
    return path


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    content = json.loads(members["project.json"])
    change(content, members)
    members["project.json"] = json.dumps(content)
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_comes_back_whole(name, tmp_path):
    save_project(load_example(name), tmp_path / "例.spanwise")
    assert load_project(tmp_path / "例.spanwise") == load_example(name)


def test_a_newer_format_is_named_and_left_alone(saved):
    rewrite(saved, lambda content, _: content.update(version=migrations.FORMAT_VERSION + 1))
    before = saved.read_bytes()
    with pytest.raises(InputError, match=r"blade\.spanwise: was saved by a newer Spanwise"):
        load_project(saved)
    assert saved.read_bytes() == before


def test_a_bad_value_is_named(saved):
    rewrite(saved, lambda content, _: content["project"]["turbine"].update(hub_radius=-1))
    with pytest.raises(InputError, match=r"blade\.spanwise, Hub radius: must be at least 0 m"):
        load_project(saved)


def test_a_pickled_array_is_never_loaded(saved):
    def pickle_one(content, members):
        stream = io.BytesIO()
        np.save(stream, np.array([{}], dtype=object), allow_pickle=True)
        members[content["project"]["blade"]["mass"]["$array"]] = stream.getvalue()

    rewrite(saved, pickle_one)
    with pytest.raises(InputError, match="OBJECT"):
        load_project(saved)


def test_an_oversized_file_is_refused_before_it_is_unpacked(saved, monkeypatch):
    monkeypatch.setattr(storage, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="more than the limit"):
        load_project(saved)


def test_damage_gives_our_error_or_the_same_project(saved):
    whole, project, rng = saved.read_bytes(), load_project(saved), np.random.default_rng(1)
    refused = 0
    for attempt in range(120):
        data = bytearray(whole if attempt % 3 else whole[: rng.integers(1, len(whole))])
        data[rng.integers(len(data))] ^= int(rng.integers(1, 256))
        saved.write_bytes(data)
        try:
            assert load_project(saved) == project
        except InputError as error:
            assert error.file == saved
            refused += 1
    assert refused > 60


def test_a_full_disk_leaves_the_earlier_file_whole(saved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = saved.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="cannot be written: No space left"):
        save_project(load_example("nrel-5mw").replace(name="later"), saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]


def test_a_kill_during_a_save_leaves_the_earlier_file_whole(saved):
    before = saved.read_bytes()
    script = (
        "import os, sys, numpy; from solver.project.storage import *;"
        "project = load_project(sys.argv[1]).replace(name='later');"
        "numpy.lib.format.write_array = lambda *_, **__: os._exit(9);"
        "save_project(project, sys.argv[1])"
    )
    assert (
        subprocess.call([sys.executable, "-c", script, saved], cwd=Path(__file__).parents[2]) == 9
    )
    assert saved.read_bytes() == before


def test_a_folder_that_cannot_be_written_is_named(saved):
    with pytest.raises(InputError, match="cannot be written"):
        save_project(load_project(saved), saved / "inside.spanwise")
