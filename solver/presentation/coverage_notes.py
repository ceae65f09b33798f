"""What a coverage result assumes, and what it needs, in words."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.core.arrays import Floats
from solver.fatigue.coverage.needed import ServiceLoads
from solver.fatigue.coverage.outline import Outlines
from solver.fatigue.coverage.settings import ServiceSource

UNCORRELATED = (
    "flap and edge service loads are assumed to be uncorrelated, so direction a needs "
    "sqrt((flap cos a)² + (edge sin a)²). Loads that act in phase need up to 41 % more between "
    "the axes, and only time series can show that."
)
NO_MEANS = "Coverage counts bending ranges only: mean loads, torsion and axial force are left out."
AT_TARGETS = (
    "A test with no given amplitude or force runs at the lowest amplitude that reaches the present "
    "targets, so it follows them when they change."
)
CLAMPED = (
    "In a clamp zone the ratio is that of the beam's moments. A clamp stiffens the shell, so its "
    "test does not validly test the blade there."
)
USE_TARGETS = (
    "To judge against the targets, set Service loads to Targets alone (--service targets)."
)
NO_TESTS = (
    "coverage needs a fatigue test with a layout and a number of cycles: plan one on the Plan "
    "page, or with `plan --save`"
)
_REMEDIES = {
    "simulated": "Use Simulate on the Coverage page, or `coverage --simulate`",
    "imported": "Use Import series on the Coverage page, or `coverage --loads`, with flap and edge "
    "channels of the same station",
}
_MOST_LISTED = 6


def places(position: Floats | Sequence[float]) -> str:
    """Such as "3, 6 and 9 m"."""
    *others, last = (f"{each:.4g}" for each in position)
    if len(others) >= _MOST_LISTED:
        return f"{len(others) + 1} stations from {others[0]} to {last} m"
    return f"{', '.join(others)} and {last} m" if others else f"{last} m"


def no_service_loads(has_flap: bool, has_edge: bool) -> str:
    lack = "the flap and edge targets have no span in common"
    if not (has_flap and has_edge):
        lack = f"there are no {'edge ' if has_flap else 'flap ' if has_edge else ''}targets"
    return f"coverage needs flap and edge service loads, from time series or as targets, but {lack}"


def no_series(kind: ServiceSource) -> str:
    return f"the project has no {kind} loads by direction. {_REMEDIES[kind]}"


def stale_service(kind: ServiceSource, gave_targets: bool) -> str:
    loads = "targets" if kind == "targets" else f"{kind} service loads"
    again = "Compute them again on the Targets page, or with `targets --save`"
    return (
        f"The {loads} are stale: their inputs have changed, so this coverage is for the earlier "
        f"loads. {again if gave_targets else _REMEDIES[kind]}."
    )


def unused_series(kind: ServiceSource, has_directions: bool) -> str:
    reason = "they are stale" if has_directions else "they were not counted by direction"
    return f"The {kind} time series are not used, as {reason}. {_REMEDIES[kind]}."


def service_assumptions(loads: ServiceLoads, kind: ServiceSource) -> Iterator[str]:
    assumed = [each for each in loads.position if not loads.is_counted(each)]
    if kind == "targets":
        yield f"With targets alone, {UNCORRELATED}"
    elif assumed:
        yield f"At {places(assumed)}, where the series have one moment only, {UNCORRELATED}"
    if assumed and loads.tables:
        own = [np.isclose(np.array(assumed)[:, None], t.position).any(1) for t in loads.tables]
        if not np.all(own):
            yield "Where only flap or edge has a station, the other is interpolated linearly."
    if kind == "imported":
        yield (
            "The imported moments are taken as positive toward the suction side and the leading "
            "edge, after the signs in the channel map. Reversing one swaps 45 and 135 deg."
        )
    for name, (flap, edge) in (("S-N slope", loads.exponents), ("load factor", loads.factors)):
        if not np.isclose(flap, edge):
            yield (
                f"The {name} is {flap:.4g} in flap and {edge:.4g} in edge. Between them it is "
                "taken as flap × cos² a + edge × sin² a."
            )
    if not np.allclose(loads.factors, 1):
        yield "The needed amplitudes include the test load factors."


def outline_assumptions(outlines: Outlines, has_centres: bool, is_counted: bool) -> Iterator[str]:
    yield "Strain is that of plane sections in bending, with the blade's flap and edge stiffness."
    if is_counted:
        yield "For strain, the service loads are interpolated between the counted directions."
    if outlines.frame == "principal":
        yield (
            "The outlines are taken to be about the elastic centre, in principal axes, with x "
            "toward the leading edge and y toward the suction side."
        )
    elif not has_centres:
        yield "The blade gives no elastic centre, so it is taken to lie on the reference axis."
