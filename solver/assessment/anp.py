"""The analytic network process: from judgements and influences to global weights."""

from dataclasses import dataclass

import numpy as np

from solver.assessment.judgements import GROUPS, priorities
from solver.assessment.settings import AssessmentSettings
from solver.core.arrays import Floats

_SQUARINGS = 60


@dataclass(frozen=True)
class Network:
    """Column j of each matrix weighs the indicators that act on indicator j."""

    supermatrix: Floats
    weighted: Floats
    limit: Floats
    tree_weights: Floats
    """Group weight times local weight, with no influences."""

    @property
    def weights(self) -> Floats:
        """The global weights: the columns of the limit matrix, averaged with the tree weights."""
        return self.limit @ self.tree_weights


def network(settings: AssessmentSettings) -> Network:
    """The supermatrices (indicator, indicator) of the analytic network process.

    Column j contains, group by group, the priorities of the indicators that influence j. Each block
    is multiplied by its group's priority, each column is scaled to a sum of 1, and the Cesaro limit
    is taken. See docs/theory/assessment.md, "Weights (ANP)".
    """

    def weigh(matrix: str, items: list[str], criterion: str | None = None) -> Floats:
        judged = settings.judgement_matrix(matrix, items, criterion)
        return priorities(judged, settings.method, settings.repair).weights

    codes, groups = settings.codes, settings.groups
    group_weights = weigh(GROUPS, list(groups))
    tree = np.zeros(len(codes))
    supermatrix, weighted = np.zeros((2, len(codes), len(codes)))
    for (group, members), group_weight in zip(groups.items(), group_weights, strict=True):
        tree[[codes.index(code) for code in members]] = group_weight * weigh(group, members)
        for column, criterion in enumerate(codes):
            if acting := settings.acting_on(criterion, group):
                rows = [codes.index(code) for code in acting]
                supermatrix[rows, column] = weigh(group, acting, criterion)
                weighted[rows, column] = group_weight * supermatrix[rows, column]
    weighted = column_stochastic(weighted)
    return Network(supermatrix, weighted, cesaro_limit(weighted), tree)


def column_stochastic(matrix: Floats) -> Floats:
    """Scale each column to a sum of 1. An empty column (a sink) gets 1 on the diagonal."""
    looped = matrix + np.diag(matrix.sum(axis=0) == 0)
    return np.asarray(looped / looped.sum(axis=0))


def cesaro_limit(matrix: Floats) -> Floats:
    """The limit of (W + W^2 + ... + W^k) / k for a column-stochastic matrix W (n, n).

    (I + W) / 2 has the same Cesaro limit as W and is aperiodic, so its powers converge to it.
    """
    power = (np.eye(len(matrix)) + matrix) / 2
    for _ in range(_SQUARINGS):
        power = power @ power
        power /= power.sum(axis=0)
    return power
