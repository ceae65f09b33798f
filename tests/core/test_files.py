import errno
import os

import pytest

from solver.core import kernel_cache
from solver.core.files import failure_cause, open_input, same_file
from solver.core.files_read import files_read
from solver.core.parallel import map_in_order


def test_a_file_read_on_a_worker_is_noted(tmp_path):
    def read(path):
        with open_input(path) as stream:
            return stream.read()

    (path := tmp_path / "a").write_bytes(b"1")
    with files_read() as files:
        assert list(map_in_order(read, [path], 2)) == [b"1"]
    assert files == [path]


def test_a_share_that_numbers_no_files_is_compared_by_name(monkeypatch):
    unnumbered = os.stat_result((0o100644, *[0] * 9))
    monkeypatch.setattr("solver.core.files._status", lambda _: unnumbered)
    assert same_file("Blade.CSV", "./blade.csv")
    assert not same_file("blade.csv", "layout.csv")


def test_a_sharing_violation_names_excel(tmp_path):
    error = PermissionError(errno.EACCES, "Permission denied")
    assert failure_cause(error, tmp_path / "a.csv") == "Permission denied"
    error.winerror = 32
    assert "locked by another program, such as Excel" in failure_cause(error, tmp_path / "a.csv")


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("LOCALAPPDATA", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    return tmp_path / "home"


def test_each_system_has_its_own_cache_folder(home, monkeypatch):
    assert kernel_cache.user_cache_folder("win32") == home / "AppData" / "Local"
    assert kernel_cache.user_cache_folder("darwin") == home / "Library" / "Caches"
    assert kernel_cache.user_cache_folder("linux") == home / ".cache"
    monkeypatch.setenv("LOCALAPPDATA", str(home / "moved"))
    assert kernel_cache.user_cache_folder("win32") == home / "moved"


def test_a_cache_folder_that_cannot_be_written_is_passed_over(home, monkeypatch):
    find = kernel_cache.cache_folder.__wrapped__
    home.write_text("a file in its place stops even root from writing here")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(home / "chosen"))
    assert find() is None
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(home.with_name("other")))
    assert find().is_relative_to(home.with_name("other"))
