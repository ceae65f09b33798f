"""Weighted scores, and the sensitivity of the ranking to the weights."""

from collections.abc import Iterator, Mapping

import numpy as np

from solver.assessment.anp import network
from solver.assessment.judgements import GROUPS, priorities
from solver.assessment.results import Assessment, RankReversal, TurbineScore
from solver.assessment.settings import AssessmentSettings, Candidate
from solver.core.arrays import Floats
from solver.core.errors import InputError

# Published weights are rounded. A sum this near 1 is not rescaled, so the published totals result.
_ROUNDING = 0.005
_NEGLIGIBLE = 0.1


def global_weights(settings: AssessmentSettings) -> tuple[Floats, tuple[str, ...]]:
    """The weights in use, and warnings about them."""
    if settings.weights == "entered":
        weights = np.array([indicator.weight for indicator in settings.indicators])
        total = weights.sum()
        if total <= 0:
            raise InputError("every entered weight is zero")
        if abs(total - 1) <= _ROUNDING:
            return weights, ()
        warning = f"The entered weights add up to {total:.4g}, so they are scaled to a sum of 1."
        return weights / total, (warning,)
    found = network(settings)
    weights = found.weights if settings.weights == "network" else found.tree_weights
    warnings = list(_inconsistencies(settings))
    if lost := np.array(settings.codes)[weights < _NEGLIGIBLE * found.tree_weights].tolist():
        warnings.append(
            f"These indicators get almost no weight: {', '.join(lost)}. They have little influence "
            "on the root causes, where the weight accumulates. Add feedback influences, or use the "
            "tree weights."
        )
    return weights, tuple(warnings)


def score_turbines(
    settings: AssessmentSettings, simulated: Mapping[str, Mapping[str, float]]
) -> Assessment:
    """`simulated` holds each simulated turbine's values, by its name."""
    if not settings.turbines:
        raise InputError("there is no turbine to score: add one")
    weights, warnings = global_weights(settings)
    turbines = tuple(
        _score(settings, turbine, simulated.get(turbine.name, {}), weights)
        for turbine in settings.turbines
    )
    return Assessment(
        codes=tuple(settings.codes),
        names=tuple(indicator.name for indicator in settings.indicators),
        weights=weights,
        turbines=turbines,
        upsets=rank_reversals(settings.codes, weights, turbines),
        warnings=warnings,
    )


def rank_reversals(
    codes: list[str], weights: Floats, turbines: tuple[TurbineScore, ...]
) -> tuple[RankReversal, ...]:
    """For each indicator, the nearest weight at which another turbine ties with the best one.

    The other weights keep their proportions and the sum W. The tie is at w = W e / (e - g), where g
    is the best turbine's lead on this indicator and e its weighted mean lead on the others.
    `weights` is (indicator,).
    """
    winner = max(turbines, key=lambda turbine: turbine.total)
    whole, found = weights.sum(), []
    for index, (code, weight) in enumerate(zip(codes, weights, strict=True)):
        crossings = []
        for rival in turbines if weight < whole else ():
            gaps = winner.scores - rival.scores
            elsewhere = (weights @ gaps - weight * gaps[index]) / (whole - weight)
            if elsewhere * gaps[index] < 0:
                needed = whole * elsewhere / (elsewhere - gaps[index])
                crossings.append(
                    RankReversal(code=code, weight=weight, needed=needed, rival=rival.name)
                )
        found += sorted(crossings, key=_weight_change)[:1]
    return tuple(sorted(found, key=_weight_change))


def _weight_change(upset: RankReversal) -> float:
    return abs(upset.needed - upset.weight)


def _score(
    settings: AssessmentSettings, turbine: Candidate, values: Mapping[str, float], weights: Floats
) -> TurbineScore:
    scores, measured = [], {}
    for indicator in settings.indicators:
        if indicator.measure and indicator.measure in values:
            measured[indicator.code] = values[indicator.measure]
            scores.append(indicator.score(measured[indicator.code]))
        elif indicator.code in turbine.scores:
            scores.append(turbine.scores[indicator.code])
        else:
            other = ", or choose simulated scores" * bool(indicator.measure and turbine.has_machine)
            raise InputError(f"{turbine.name} has no score for {indicator.code}: enter one{other}")
    return TurbineScore(
        name=turbine.name, scores=np.array(scores), total=float(weights @ scores), measured=measured
    )


def _inconsistencies(settings: AssessmentSettings) -> Iterator[str]:
    matrices: list[tuple[str, list[str], str | None]] = [(GROUPS, list(settings.groups), None)]
    matrices += [(group, members, None) for group, members in settings.groups.items()]
    matrices += [
        (made.matrix, settings.acting_on(made.criterion, made.matrix), made.criterion)
        for made in settings.judgements
        if made.criterion and made.criterion in settings.codes and made.matrix in settings.groups
    ]
    seen = set()
    for matrix, items, criterion in matrices:
        if len(items) > 2 and (matrix, criterion) not in seen:
            seen.add((matrix, criterion))
            found = priorities(settings.judgement_matrix(matrix, items, criterion))
            if not found.consistent:
                subject = (matrix or "the groups") + (f" for {criterion}" if criterion else "")
                yield (
                    f"The judgements of {subject} are inconsistent: CR is "
                    f"{found.consistency_ratio:.2f}, and should be below 0.1."
                )
