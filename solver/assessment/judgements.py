"""Pairwise judgements, their priorities and their consistency."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver.core.arrays import Floats
from solver.core.fields import setting
from solver.core.model import Model

GROUPS = ""
"""The name of the matrix that compares the groups themselves."""
RANDOM_INDEX = (0, 0, 0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.46, 1.49)
MAX_ORDER = len(RANDOM_INDEX)
CONSISTENT_BELOW = 0.1

Method = Literal["eigenvector", "column_mean"]


class Judgement(Model):
    """`first` matters `value` times as much as `second`. A pair that is not listed is equal.

    `matrix` is a group's name, or `GROUPS`. With a `criterion`, it applies only to the influence
    on that indicator.
    """

    matrix: str
    first: str
    second: str
    value: float = setting(..., "Judgement", ge=0.11, le=9)
    criterion: str | None = None


@dataclass(frozen=True)
class Priorities:
    weights: Floats
    largest_eigenvalue: float
    consistency_index: float
    consistency_ratio: float
    least_consistent: tuple[int, int, float] | None
    """A row, a column, and the value that the other judgements imply there."""

    @property
    def consistent(self) -> bool:
        return self.consistency_ratio < CONSISTENT_BELOW


def priorities(matrix: Floats, method: Method = "eigenvector", repair: bool = False) -> Priorities:
    """The priorities (n,) and consistency of a pairwise comparison `matrix` (n, n).

    The priorities are the principal eigenvector or the mean of the normalised columns.
    CI = (lambda_max - n) / (n - 1) and CR = CI / RI, as in the analytic hierarchy process. With
    `repair`, the priorities are those of the nearest consistent matrix, but the consistency is
    still that of `matrix`.
    """
    order = len(matrix)
    eigenvalue = float(np.linalg.eigvals(matrix).real.max())
    index = max(eigenvalue - order, 0.0) / (order - 1) if order > 2 else 0.0
    return Priorities(
        weights=_weights(nearest_consistent(matrix) if repair else matrix, method),
        largest_eigenvalue=eigenvalue,
        consistency_index=index,
        consistency_ratio=index / RANDOM_INDEX[order - 1] if order > 2 else 0.0,
        least_consistent=_least_consistent(matrix) if index > 1e-9 else None,
    )


def nearest_consistent(matrix: Floats) -> Floats:
    """The logarithmic least-squares fit g_i / g_j (n, n), with g_i the geometric mean of row i."""
    means = np.log(matrix).mean(axis=1)
    return np.asarray(np.exp(means[:, None] - means))


def _weights(matrix: Floats, method: Method) -> Floats:
    if method == "column_mean":
        return np.asarray((matrix / matrix.sum(axis=0)).mean(axis=1))
    values, vectors = np.linalg.eig(matrix)
    principal = vectors[:, np.argmax(values.real)].real
    return np.asarray(principal / principal.sum())


def _least_consistent(matrix: Floats) -> tuple[int, int, float]:
    """The pair (i, j) with the largest |ln a_ij - ln b_ij|, and its implied value b_ij.

    b_ij is the geometric mean of a_ik a_kj over all k other than i and j.
    """
    order, logs = len(matrix), np.log(matrix)
    # The mean over every route through a third item; the two direct terms are taken out.
    implied = (order * np.log(nearest_consistent(matrix)) - 2 * logs) / (order - 2)
    row, column = divmod(int(np.argmax(np.triu(np.abs(logs - implied), 1))), order)
    return row, column, float(np.exp(implied[row, column]))
