"""The fast sample and the frequency domain, on the NREL 5 MW at 15 m/s in class B wind."""

import itertools
import math

import numpy as np

from solver.core.normals import fill_normals, key_of
from solver.core.parallel import map_in_order
from solver.studies.examples.nrel_5mw import land_turbine
from solver.studies.reliability.sampler import response_sampler
from solver.studies.response.rotor import on_schedule
from solver.studies.response.simulate import simulate, simulate_run
from solver.studies.response.spectral import spectral
from tests.response.single_blade.reference import sampler_reference

OPENFAST_SECONDS = 31.0
BATCHES = 100


def run(bench):
    project = land_turbine()
    sampler = response_sampler(project, "moment")
    sample_speed(bench, sampler)
    where_the_time_goes(bench, sampler)
    against_the_plain_reference(bench, sampler)
    study_speeds(bench, project)
    against_full_fields(bench, project, sampler)


def draw(sampler, batch):
    normals = np.empty((sampler.batch, sampler.dimension), np.float32)
    fill_normals(key_of(1, "benchmark", batch), normals.reshape(-1))
    return normals


def settled(sampler, batch):
    return sampler.histories(draw(sampler, batch))[:, np.searchsorted(sampler.time, 60) :]


def sample_speed(bench, sampler):
    def seconds(workers):
        def peaks():
            list(map_in_order(lambda i: settled(sampler, i).max(axis=1), range(BATCHES), workers))

        return bench.seconds(peaks, 3) / (BATCHES * sampler.batch)

    alone, shared = seconds(1), seconds(2)
    bench.figure("660 s sample, wind included, one worker", 1e3 * alone, "ms")
    bench.figure("660 s sample, wind included, two workers", 1e3 * shared, "ms")
    bench.figure("two workers against one", alone / shared, "times")
    openfast = bench.reference_seconds(OPENFAST_SECONDS)
    bench.figure("faster than OpenFAST, one worker", openfast / alone, "times", at_least=5000)
    bench.figure("faster than OpenFAST, two workers", openfast / shared, "times", at_least=5000)


def where_the_time_goes(bench, sampler):
    normals = draw(sampler, 0)
    coefficients = sampler.coefficients(normals)
    amplitudes = sampler.amplitudes(coefficients)
    marched = sampler.integrate(amplitudes)
    shapes = len(sampler.transfer)
    stages = {
        f"drawing {sampler.dimension:,} normals": lambda: draw(sampler, 0),
        "mixing them into Fourier coefficients": lambda: sampler.coefficients(normals),
        f"{shapes} inverse FFTs": lambda: sampler.amplitudes(coefficients),
        f"marching {sampler.steps:,} steps": lambda: sampler.integrate(amplitudes),
        "sorting the lanes and taking the peak": lambda: marched[0].T.copy().max(axis=1),
    }
    times = {name: bench.seconds(job, 41) / sampler.batch for name, job in stages.items()}
    bench.note("Where a sample's time goes:")
    for name, seconds in times.items():
        bench.figure(f"  {name} ({seconds / sum(times.values()):.0%})", 1e6 * seconds, "µs")


def against_the_plain_reference(bench, sampler):
    normals = draw(sampler, 0)[: 8 if bench.full else 2]
    errors = []
    for row, fast in zip(normals, sampler.histories(normals), strict=True):
        plain = sampler_reference(sampler, row).moment[0, 0]
        errors.append([fast.max() / plain.max() - 1, fast.std() / plain.std() - 1])
    for name, error in zip(("peak", "deviation"), np.abs(errors).max(axis=0), strict=True):
        label = f"{name} against the plain reference, worst of {len(normals)}"
        bench.figure(label, 100 * error, "%", at_most=1)


def study_speeds(bench, project):
    # A new pitch each time, so that nothing is kept from the call before.
    edits = (project.updated({"operation.pitch": 0.18 + 1e-4 * i}) for i in itertools.count())
    jobs = {
        "frequency domain after an edit": (spectral, 0.2),
        "setting up a sampler": (lambda edited: response_sampler(edited, "moment"), None),
        "660 s of three blades in a new 15 x 15 field": (simulate, None),
    }
    for name, (job, goal) in jobs.items():
        bench.figure(name, bench.seconds(lambda job=job: job(next(edits))), "s", at_most=goal)
    fine = with_nodes(project, 50)
    winds = (on_schedule(fine, 15 + 0.01 * i) for i in itertools.count())
    seconds = bench.seconds(lambda: spectral(next(winds)))
    bench.figure("frequency domain, 50 nodes, in a new mean wind", seconds, "s", at_most=0.2)


def with_nodes(project, count):
    aero = project.aero
    position = np.linspace(0, aero.position[-1], count)
    nearest = np.abs(aero.position - position[:, None]).argmin(axis=1)
    columns = {name: value[nearest] for name, value in aero if isinstance(value, np.ndarray)}
    return project.replace(aero=aero.replace(**columns | {"position": position}))


def against_full_fields(bench, project, sampler):
    runs = 1000 if bench.full else 100

    def figures(histories):
        return np.stack([histories.std(axis=-1), histories.max(axis=-1)], axis=-1)

    def one(run):
        return figures(simulate_run(project, run).moment[0, 0])

    marched = np.array(list(map_in_order(one, range(runs))))
    sampled = np.vstack(list(map_in_order(lambda i: figures(settled(sampler, i)), range(500))))
    mean = marched.mean(axis=0)
    bench.note(f"Root moment against the average of {runs:,} runs in full fields:")
    root = spectral(project).channels["root_out_of_plane"]
    difference = 100 * (root.std / mean[0] - 1)
    bench.figure("  frequency domain's deviation", difference, "%", at_least=-5, at_most=5)
    bench.figure("  frequency domain's extreme", 100 * (root.extreme / mean[1] - 1), "%")
    for column, name in enumerate(("deviation", "peak")):
        bench.figure(
            f"  sampler's {name}", 100 * (sampled[:, column].mean() / mean[column] - 1), "%"
        )
        scatter = marched[:, column].std() / mean[column] / math.sqrt(runs)
        bench.figure(f"  standard error of the runs' {name}", 100 * scatter, "%")
