"""The damage of all the fatigue tests together, over that of service."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from solver.blade.calibration import DIRECTIONS
from solver.blade.sections import EXTENSION, flexible
from solver.core.arrays import Floats
from solver.core.errors import InputError, SolveError
from solver.core.progress import SILENT, Progress
from solver.fatigue.coverage.needed import blended
from solver.fatigue.coverage.outline import Outlines, strain_per_moment
from solver.fatigue.coverage.results import AppliedTest, Coverage, SectionStrain, StationStatus
from solver.fatigue.directional import ANGLES, SectionAxes
from solver.presentation import coverage_notes as notes
from solver.presentation.rig.text import violations
from solver.project.campaign import fatigue_tests
from solver.project.project import Project
from solver.studies.blade.working import calibrated_blade, working_blade
from solver.studies.coverage.rig_moments import RigMoments, periods_of, rig_moments
from solver.studies.coverage.service import Service, service_loads

_ROUNDING = 1e-8


def section_coverage(project: Project, progress: Progress = SILENT) -> Coverage:
    """Compare all the project's fatigue tests with its service loads, every 15 deg of each section.

    Parameters
    ----------
    project : Project
        Reads every fatigue test that has a layout, `targets`, the stored loads from time series,
        `coverage`, `blade` and `calibration`.

    Returns
    -------
    Coverage
        `ratio` (station, angle) is the tests' equivalent amplitude over the needed one, at each
        `position` [m] and `angle` [rad]; `damage_ratio` is its m-th power. `least` and `most` are
        the extremes over the tested span. `strain` has the sections whose outline is known. Read
        `assumptions` and `warnings` too.

    Raises
    ------
    InputError
        If there is no fatigue test, or the service loads lack flap or edge.
    SolveError
        If a test has no steady resonance.
    """
    tests, service, left_out = coverage_parts(project, progress)
    found = combined(tests, service)
    assumptions = [*service.assumptions, notes.NO_MEANS]
    rigs = [test.problem.rig for test in tests]
    assumptions += [notes.AT_TARGETS] * any(not (rig.tip_amplitude or rig.force) for rig in rigs)
    assumptions += [notes.CLAMPED] * ("clamped" in found.status)
    warnings = [*service.warnings, *left_out, *_test_warnings(tests, found)]
    strain: tuple[SectionStrain, ...] = ()
    if outlines := project.coverage.outlines:
        strain = tuple(_strain(outlines, tests, service, found))
        given = tests[0].problem.blade.sections
        has_centres = given is not None and bool(flexible(given.stiffness)[EXTENSION])
        if strain:
            assumptions += notes.outline_assumptions(outlines, has_centres, any(found.counted))
        else:
            warnings.append(
                f"No strain is shown, as the outlines at {notes.places(outlines.stations)} reach "
                "no station of the service loads."
            )
    warnings += calibrated_blade(project).warnings
    return found.replace(
        strain=strain, assumptions=tuple(assumptions), warnings=tuple(dict.fromkeys(warnings))
    )


def coverage_parts(
    project: Project, progress: Progress = SILENT
) -> tuple[list[RigMoments], Service, list[str]]:
    """Each test's moments, the service loads, and a warning for each test that is left out."""
    working_blade(project)
    opened = fatigue_tests(project)
    if not opened:
        raise InputError(notes.NO_TESTS)
    service, tests, left_out = service_loads(project, list(opened.values())), [], []
    for at, (title, each) in enumerate(opened.items()):
        progress.report(at / len(opened), title)
        if (cycles := periods_of(each)) is None:
            left_out.append(f"{title} is left out, as it has no targets and no number of cycles.")
            continue
        try:
            tests.append(rig_moments(title, each, cycles))
        except InputError as error:
            place = ", ".join(filter(None, (title, error.place)))
            raise InputError(error.cause, place=place) from error
        except SolveError as error:
            raise SolveError(f"{title}: {error}") from error
    if not tests:
        raise InputError(notes.NO_TESTS)
    return tests, service, left_out


def combined(tests: Sequence[RigMoments], service: Service) -> Coverage:
    """Without the strains and the sentences."""
    loads, cycles = service.loads, tests[0].cycles
    axes = (loads.counted and loads.counted.axes) or tests[0].problem.rig.moment_axes
    exponent = blended(*loads.exponents, ANGLES)
    needed = np.array([loads.amplitudes(each, ANGLES, cycles) for each in loads.position])
    loaded = needed.max(axis=1) > _ROUNDING * needed.max()  # The tip has no moment.
    position = loads.position[loaded]
    status = _status(tests, position)
    if not {"tested", "clamped"} & set(status):
        raise InputError("no station of the service loads lies in the span of a fatigue test")
    each = [_amplitudes(test, tuple(position), axes, loads.exponents, cycles) for test in tests]
    return Coverage(
        position=position,
        angle=ANGLES,
        exponent=exponent,
        factor=blended(*loads.factors, ANGLES),
        cycles=cycles,
        axes=axes,
        test=_summed(each, exponent),
        needed=needed[loaded],
        status=status,
        counted=tuple(map(loads.is_counted, position)),
        service=service.kind,
        source=service.source,
        stale=service.stale,
        tests=tuple(
            AppliedTest(
                title=test.title,
                direction=test.evaluation.direction,
                cycles=test.cycles,
                edge_cycles=test.cycles * test.problem.ratio or None,
                amplitude=amplitude,
            )
            for test, amplitude in zip(tests, each, strict=True)
        ),
    )


@lru_cache(maxsize=16)  # A search changes one test and leaves the others.
def _amplitudes(
    test: RigMoments,
    position: tuple[float, ...],
    axes: SectionAxes,
    slopes: tuple[float, float],
    cycles: float,
) -> Floats:
    exponent = blended(*slopes, ANGLES)
    return np.array([test.amplitudes(each, axes, ANGLES, exponent, cycles) for each in position])


def _summed(amplitudes: Sequence[Floats], exponent: Floats) -> Floats:
    """Miner's sum, (sum A^m)^(1/m), taken relative to the largest so that it cannot overflow."""
    largest = np.maximum(np.max(amplitudes, axis=0), 1e-300)
    return np.asarray(largest * ((amplitudes / largest) ** exponent).sum(axis=0) ** (1 / exponent))


def _status(tests: Sequence[RigMoments], position: Floats) -> tuple[StationStatus, ...]:
    cut = position >= max(test.evaluation.layout.cut or np.inf for test in tests)
    reached = np.any([test.reaches(position) for test in tests], axis=0)
    clamped = np.any([test.clamps(position) for test in tests], axis=0)
    return tuple(np.select([cut, ~reached, clamped], ["cut", "outside", "clamped"], "tested"))


def _strain(
    outlines: Outlines, tests: Sequence[RigMoments], service: Service, found: Coverage
) -> Iterator[SectionStrain]:
    blade = tests[0].problem.blade
    twisted = found.axes == "root" and not all(test.problem.rig.planar for test in tests)
    twist = blade.at("twist", found.position) * twisted
    for station, position in enumerate(found.position.tolist()):
        if (points := outlines.about_elastic_centre(blade, position)) is None:
            continue
        flap, edge = strain_per_moment(blade, position, points, twist[station])
        angle, size = np.arctan2(edge, flap) % np.pi, np.hypot(flap, edge)
        exponent = blended(*service.loads.exponents, angle)
        each = [t.amplitudes(position, found.axes, angle, exponent, found.cycles) for t in tests]
        yield SectionStrain(
            station=station,
            x=points[:, 0],
            y=points[:, 1],
            angle=angle,
            test=size * _summed(each, exponent),
            needed=size * service.loads.amplitudes(position, angle, found.cycles),
        )


def _test_warnings(tests: Sequence[RigMoments], found: Coverage) -> Iterator[str]:
    for direction in DIRECTIONS:
        if not any(direction in test.problem.directions for test in tests):
            yield f"The project has no {direction} fatigue test yet."
    for test in tests:
        rig, result = test.problem.rig, test.evaluation
        if not result.feasible:
            first = next(iter(violations(result, rig.limits.forbidden)), "")
            yield f"{test.title} does not meet its limits, but is counted as laid out. {first}"
        if not result.driven:
            yield f"{test.title} lacks an exciter, and is counted as a free vibration."
        if rig.match != "amplitude":
            yield (
                f"{test.title} is matched on its {rig.match} load. Coverage leaves out the mean, "
                "so it can be below 1 where that test meets its targets."
            )
        if (beyond := found.position[found.position >= test.end]).size and result.layout.cut:
            lost = notes.places(beyond)
            yield f"{test.title} is cut at {test.end:g} m, and adds nothing at {lost}."
    planar = [test.title for test in tests if test.problem.rig.planar]
    if 0 < len(planar) < len(tests):
        yield f"{', '.join(planar)}: on the planar beam, which has no cross moments."
