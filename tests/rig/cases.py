"""Planning cases for the tests and the benchmark."""

import numpy as np

from solver.blade.table import Blade
from solver.fatigue.targets import Targets, TargetTable
from solver.formats.lab.targets import read_targets
from solver.formats.options import ImportOptions
from solver.project.project import Project
from solver.rig.limits import Exciter, Limits, Zone
from solver.rig.settings import RigSettings
from solver.studies.examples.catalogue import load_example
from solver.studies.sources import open_source

QUICK = {
    "rig.search.objective": "overload",
    "rig.search.effort": 0.3,
    "rig.search.iterations": 5,
    "rig.search.particles": 10,
}

BLADES = {
    "nrel_5mw": ("openfast/5MW_Baseline/NRELOffshrBsline5MW_Blade.dat", 61.5),
    "iea_15mw": (
        "blades/iea_15mw/openfast/IEA-15-240-RWT/IEA-15-240-RWT_ElastoDyn_blade.dat",
        117.0,
    ),
    "windpact_1p5mw": ("blades/windpact_1p5mw/fast_v8/Baseline_Blade.dat", 33.25),
}

# Blade, exciter, masses, heaviest, zone, spacing; the overloads of a lone exciter and the best.
REFERENCE_CASES = {
    "nrel5mw-flap": ("nrel_5mw", 1500, 3, 5000, (12, 55), 1.5, 0.277, 0.0311),
    "nrel5mw-edge": ("nrel_5mw", 800, 3, 8000, (12, 55), 1.5, 0.728, 0.0767),
    "iea15-flap": ("iea_15mw", 3000, 4, 12000, (20, 105), 3, 0.616, 0.0192),
}


def reference_blade(shared_data, name):
    path, length = BLADES[name]
    return open_source(str(shared_data / path), ImportOptions(length=length)).project.blade


def planar_case(blade, direction, table, exciter, masses, heaviest, zone, spacing):
    limits = Limits(
        masses=masses, mass_max=heaviest, zone_start=zone[0], zone_end=zone[1], spacing=spacing
    )
    rig = RigSettings(
        planar=True, direction=direction, exciters=(Exciter(mass=exciter),), limits=limits
    )
    return Project(blade=blade, targets=Targets(**{direction: table}), rig=rig)


def reference_case(shared_data, name):
    blade, *limits, _, _ = REFERENCE_CASES[name]
    direction = name.split("-")[1]
    table = read_targets(shared_data / "rig" / f"{name}.csv").tables[direction]
    return planar_case(reference_blade(shared_data, blade), direction, table, *limits)


def random_case(blade, rng):
    length, mass = blade.length, blade.total_mass
    span = np.linspace(0, rng.choice([0.6, 0.7, 0.8]), rng.choice([10, 15, 20]))
    shape = (1 - span) ** rng.uniform(1.8, 2.8) * (1 + rng.uniform(0, 0.5) * span)
    table = TargetTable(position=span * length, amplitude=300 * mass * shape)
    zone = np.round(length * rng.uniform([0.12, 0.8], [0.25, 0.92]))
    exciter, heaviest = np.round(mass * rng.uniform([0.03, 0.12], [0.1, 0.5]))
    spacing = round(length * rng.uniform(0.02, 0.04), 1)
    direction, masses = str(rng.choice(["flap", "edge"])), int(rng.integers(2, 6))
    return planar_case(blade, direction, table, exciter, masses, heaviest, zone, spacing)


def with_every_limit():
    """The 5 MW blade in air, under all the limits that a single-axis test can have."""
    limits = {
        "plate": 50,
        "shortest_cut": 50,
        "ballast": 12_000,
        "clamp_load": 60e3,
        "tip_travel": 2.6,
        "clearance": 1.0,
        "duration": 35 * 86_400,
        "untested": 0.45,
        "span_end": 40,
        "forbidden": (Zone(start=20, end=23),),
        "critical": (11.0,),
    }
    changes = {f"rig.limits.{name}": value for name, value in limits.items()}
    stand = {"rig.stand.height": 3.0, "rig.stand.root_stiffness": 2e10}
    return load_example("nrel-5mw").updated(changes | stand | {"rig.search.objective": "overload"})


def uniform_blade(**columns):
    return Blade(
        position=[0, 40],
        mass=[150, 150],
        flap_stiffness=[1e9, 1e9],
        edge_stiffness=[3e9, 3e9],
    ).replace(**columns)
