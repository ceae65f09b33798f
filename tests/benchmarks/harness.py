"""Runs every bench_<area>.py beside it. Each has `run(bench)` and records figures on `bench`."""

import argparse
import importlib
import json
import os
import platform
import statistics
import subprocess
import sys
import textwrap
import time
from functools import cached_property
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED_DATA = ROOT.parent / "shared" / "data"

# The reference runs were timed beside this job; it took 1.03 to 1.08 CPU seconds when the machine
# was at its quickest, which is when OpenFAST's 31 s and 85 s were measured.
CALIBRATION_SECONDS = 1.055
CALIBRATION_JOB = (
    "import numpy as np; x=np.random.default_rng(0).standard_normal((256,8192)); "
    "[np.fft.irfft(np.fft.rfft(x)) for _ in range(50)]"
)


class Bench:
    def __init__(self, full):
        self.full = full
        self.missed = []

    @property
    def shared_data(self):
        if not SHARED_DATA.is_dir():
            raise FileNotFoundError(f"the reference data is not at {SHARED_DATA}")
        return SHARED_DATA

    @cached_property
    def _calibration(self):
        script = f"import time; {CALIBRATION_JOB}; print(time.process_time())"
        seconds = min(self.in_new_process(script)[0] for _ in range(3))
        self.figure("calibration job", seconds, "CPU s")
        return seconds

    def reference_seconds(self, seconds):
        """Another tool's recorded CPU time, scaled to this machine but never made longer."""
        return seconds * min(1.0, self._calibration / CALIBRATION_SECONDS)

    def seconds(self, job, repeats=5, warm=True):
        """Median wall time of `job()`, after one untimed call unless `warm` is false."""
        if warm:
            job()
        times = []
        for _ in range(repeats):
            start = time.perf_counter()
            job()
            times.append(time.perf_counter() - start)
        return statistics.median(times)

    def in_new_process(self, script, **environment):
        """Run Python source afresh: its last printed line as JSON, and its peak memory in MB."""
        report = "\nfrom tests.benchmarks.harness import peak_megabytes; print(peak_megabytes())"
        done = subprocess.run(
            [sys.executable, "-c", textwrap.dedent(script) + report],
            cwd=ROOT,
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        )
        *printed, peak = done.stdout.splitlines()
        return json.loads(printed[-1]) if printed else None, float(peak)

    def figure(self, name, value, unit="", *, at_least=None, at_most=None):
        """Print one figure beside its goal."""
        goal = ""
        if at_least is not None or at_most is not None:
            met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
            bounds = [(">=", at_least), ("<=", at_most)]
            goal = " ".join(f"{sign} {bound:,g}" for sign, bound in bounds if bound is not None)
            goal += "  met" if met else "  MISSED"
            if not met:
                self.missed.append(name)
        shown = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
        print(f"  {name:<68}{shown:>10} {unit:<8}{goal}", flush=True)

    def note(self, text):
        print(textwrap.indent(text, "  "), flush=True)


def peak_megabytes():
    status = Path("/proc/self/status")
    if status.exists():  # Linux's getrusage would report the parent's peak if that is higher.
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1000
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def main():
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    known = sorted(path.stem[6:] for path in Path(__file__).parent.glob("bench_*.py"))
    parser = argparse.ArgumentParser(prog="python tasks.py bench")
    parser.add_argument("areas", nargs="*", help=f"any of {', '.join(known)}; all by default")
    parser.add_argument("--full", action="store_true", help="add the long statistical experiments")
    args = parser.parse_args()
    if unknown := set(args.areas) - set(known):
        parser.error(f"no benchmark named {', '.join(unknown)}")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    bench = Bench(args.full)
    for area in args.areas or known:
        print(f"\n{area}", flush=True)
        importlib.import_module(f"tests.benchmarks.bench_{area}").run(bench)
    print(f"\nGoals missed: {', '.join(bench.missed) or 'none'}")


if __name__ == "__main__":
    main()
