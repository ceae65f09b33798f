"""Blade files: the largest windIO sample, and the growth of time with rows. Reading TDMS."""

import io
import tempfile
from pathlib import Path

import numpy as np
import yaml
from nptdms import ChannelObject, TdmsFile, TdmsWriter

from solver.formats.models.blade_export import write_blade_table, write_elastodyn_blade
from solver.formats.options import ImportOptions
from solver.formats.series.reader import open_series_file
from solver.formats.sources import read_source

COLD_OPEN = """
    import time
    from solver.project.project import Project
    start = time.perf_counter()
    from solver.formats.sources import read_source
    read_source({!r}).as_project()
    print(time.perf_counter() - start)
"""


def run(bench):
    folder = bench.shared_data / "blades"
    largest = max(folder.rglob("*.yaml"), key=lambda path: path.stat().st_size)
    cold = min(bench.in_new_process(COLD_OPEN.format(str(largest)))[0] for _ in range(3))
    bench.figure("largest windIO sample, first opening in a process", cold, "s", at_most=1)
    usual = bench.seconds(lambda: read_source(largest))
    bench.figure("largest windIO sample, opened again", usual, "s")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "model" / "tenfold.yaml"
        path.parent.mkdir()
        document = yaml.load(largest.read_text(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        path.write_text(yaml.safe_dump(_refined(document, 10), default_flow_style=None))
        ratio = bench.seconds(lambda: read_source(path), repeats=3) / usual
        bench.figure("windIO: time for ten times the rows", ratio, "x", at_most=12)
        _tables(bench, read_source(largest).blade, path.parent)
        _tdms(bench, Path(scratch) / "log.tdms")


def _tdms(bench, path):
    """An hour of 64 channels at 100 Hz, against npTDMS reading the same file in chunks."""

    def ours():
        log = open_series_file(path)
        assert sum(len(block.values) for block in log.blocks(log.names)) == 360_000

    def theirs():
        with TdmsFile.open(path) as file:
            for chunk in file.data_chunks():
                [channel[:] for channel in chunk["rig"].channels()]

    for seconds in (600, 1):
        wave = (1500 * np.sin(np.pi * np.arange(100 * seconds) / 50)).astype(np.float32)
        channels = [ChannelObject("rig", f"g{n}", wave, {"wf_increment": 0.01}) for n in range(64)]
        with TdmsWriter(stream := io.BytesIO()) as writer:
            writer.write_segment(channels)
        path.write_bytes(stream.getvalue() * (3600 // seconds))
        hour = bench.seconds(ours, repeats=3)
        bench.figure(f"TDMS in segments of {seconds} s: reading a day", 24 * hour, "s", at_most=15)
        bench.figure("  speed over npTDMS", bench.seconds(theirs, 1, warm=False) / hour, "x")


def _refined(node, factor):
    """The document with `factor` times the points in every list of numbers or of rows."""
    if isinstance(node, dict):
        return {key: _refined(value, factor) for key, value in node.items()}
    if isinstance(node, list) and len(node) > 12 and isinstance(node[0], float | list):
        return [np.array(item).tolist() for item in node for _ in range(factor)]
    return [_refined(item, factor) for item in node] if isinstance(node, list) else node


def _tables(bench, blade, folder):
    columns = [name for name, values in blade if isinstance(values, np.ndarray)]
    options = ImportOptions(length=blade.length)
    for name, suffix in (("table", ".csv"), ("workbook", ".xlsx"), ("ElastoDyn", ".dat")):
        times, path = [], folder / f"blade{suffix}"
        for rows in (50, 500, 5000):
            position = np.linspace(0, blade.length, rows)
            fine = blade.replace(**{column: blade.at(column, position) for column in columns})
            if suffix == ".dat":
                write_elastodyn_blade(fine, path, 0.0, 0.0, pitch_axis=False)
            else:
                write_blade_table(fine, path)
            times.append(bench.seconds(lambda path=path: read_source(path, options), repeats=3))
        bench.figure(f"{name}: 50 rows", times[0], "s")
        bench.figure(f"{name}: time for 500 rows over 50", times[1] / times[0], "x", at_most=12)
        bench.figure(f"{name}: time for 5,000 rows over 500", times[2] / times[1], "x", at_most=12)
