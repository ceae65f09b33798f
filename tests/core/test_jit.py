import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CALLER = """
from callee import value
from solver.core.jit import kernel
@kernel
def twice():
    return 2 * value()
"""
CALLEE = "from solver.core.jit import kernel\n@kernel\ndef value():\n    return {}\n"
SCRIPT = "from caller import twice; print(twice(), sum(twice.stats.cache_hits.values()))"


def result_and_cache_hits(folder, preamble=""):
    caches = dict.fromkeys(("XDG_CACHE_HOME", "LOCALAPPDATA", "HOME"), str(folder / "user"))
    environment = os.environ | caches | {"PYTHONPATH": str(ROOT)}
    environment.pop("NUMBA_CACHE_DIR", None)
    command = [sys.executable, "-B", "-c", preamble + SCRIPT]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).split()


def test_the_cache_works_from_a_read_only_install_and_follows_kernels_in_other_files(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    (tmp_path / "__pycache__").write_text("a file in its place stops even root from writing here")
    assert result_and_cache_hits(tmp_path) == ["2", "0"]
    assert result_and_cache_hits(tmp_path) == ["2", "1"]
    (tmp_path / "callee.py").write_text(CALLEE.format(5))
    assert result_and_cache_hits(tmp_path) == ["10", "0"]


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX file size limit")
def test_a_full_disk_stops_no_kernel_and_leaves_no_stale_one(tmp_path):
    (tmp_path / "caller.py").write_text(CALLER)
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    assert result_and_cache_hits(tmp_path) == ["2", "0"]
    (tmp_path / "callee.py").write_text(CALLEE.format(5))
    room_for_the_index = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2048, 2048));"
    assert result_and_cache_hits(tmp_path, room_for_the_index) == ["10", "0"]
    assert result_and_cache_hits(tmp_path) == ["10", "0"]
