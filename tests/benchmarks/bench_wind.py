"""Full-field synthesis against TurbSim, and the speed of the wind's other jobs."""

import tempfile
from pathlib import Path

from solver.formats.series.bts import write_bts
from solver.wind.atmosphere import Atmosphere
from solver.wind.settings import WindSettings
from solver.wind.synthesis import Synthesiser

TURBSIM_SECONDS = 58.6


def _synthesiser(points):
    return Synthesiser(Atmosphere(WindSettings(grid_points=points), 90.0), 72.5)


def _write_new_field(path, workers):
    """Like TurbSim, from nothing to a file: no factor is kept between calls."""
    synthesiser = _synthesiser(31)
    write_bts(synthesiser.field(synthesiser.draw(1), workers=workers), path)


def run(bench):
    turbsim = bench.reference_seconds(TURBSIM_SECONDS)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "field.bts"
        for workers, cores in ((1, "one core"), (None, "all cores")):
            seconds = bench.seconds(lambda count=workers: _write_new_field(path, count), repeats=3)
            bench.figure(f"31 x 31 field of 660 s, written as .bts, {cores}", seconds, "s")
            bench.figure("  times faster than TurbSim", turbsim / seconds, "x", at_least=10)
    kept = _synthesiser(WindSettings().grid_points)
    seconds = bench.seconds(lambda: kept.field(kept.draw(1)))
    bench.figure("a further field on the default grid, one core", 1e3 * seconds, "ms")
