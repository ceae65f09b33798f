"""Many small linear programmes at once. A library call for each would cost a hundred times more."""

import numpy as np

from solver.core.arrays import Floats
from solver.core.jit import fast_kernel

_TINY = 1e-10


def least_cost_steps(
    values: Floats, slopes: Floats, down: Floats, up: Floats, cost: Floats
) -> Floats:
    """Minimise cost . |step| subject to values + slopes @ step >= 0 and -down <= step <= up.

    `values` is (programme, row), `slopes` is (programme, row, unknown) and `cost` is (unknown,)
    and positive. `down`, `up` and the result are (programme, unknown). None has a unit.
    """
    steps = np.zeros(up.shape)
    _solve_each(values, np.ascontiguousarray(slopes), down, up, cost, steps)
    return steps


@fast_kernel
def _pivot(table: Floats, row: int, column: int) -> None:
    """Exchange the basic variable of `row` with the non-basic one of `column`, in place."""
    inverse = 1.0 / table[row, column]
    chosen = table[row]
    for j in range(chosen.size):
        chosen[j] *= -inverse
    chosen[column] = inverse
    for i in range(table.shape[0]):
        factor = table[i, column]
        if i != row and factor != 0.0:
            other = table[i]
            other[column] = 0.0
            for j in range(chosen.size):
                other[j] += factor * chosen[j]


@fast_kernel
def _dual_simplex(table: Floats, in_row: Floats, in_column: Floats) -> None:
    """The dual simplex method on a condensed tableau (rows + 1, columns + 1), in place.

    Row i is a basic variable, y_i = table[i, :-1] . x + table[i, -1] >= 0, with the non-basic x at
    zero. The last row is the cost, which is not negative, so the start is dual feasible. Each pivot
    removes the most negative y_i. `in_row` and `in_column` label the variables.
    """
    rows, columns = table.shape[0] - 1, table.shape[1] - 1
    for _ in range(8 * columns):
        row, column, worst, cheapest = -1, -1, -_TINY, np.inf
        for i in range(rows):
            if table[i, columns] < worst:
                row, worst = i, table[i, columns]
        for j in range(columns if row >= 0 else 0):
            if table[row, j] > 1e-8 and table[rows, j] < cheapest * table[row, j]:
                column, cheapest = j, table[rows, j] / table[row, j]
        if column < 0:
            return
        _pivot(table, row, column)
        in_row[row], in_column[column] = in_column[column], in_row[row]


@fast_kernel
def _solve_each(
    values: Floats, slopes: Floats, down: Floats, up: Floats, cost: Floats, steps: Floats
) -> None:
    """Build and solve each tableau of `least_cost_steps`, adding the result to the zeroed `steps`.

    Each unknown is split as step = x+ - x-, with x+, x- >= 0 and one row for the bound of each.
    """
    count, rows, size = slopes.shape
    for b in range(count):
        table = np.zeros((rows + 2 * size + 1, 2 * size + 1))
        in_row, in_column = np.zeros(rows + 2 * size), np.zeros(2 * size)
        for i in range(rows):
            table[i, -1] = values[b, i]
            for j in range(size):
                table[i, j], table[i, size + j] = slopes[b, i, j], -slopes[b, i, j]
        for j in range(size):
            table[rows + j, j] = table[rows + size + j, size + j] = -1.0
            table[rows + j, -1], table[rows + size + j, -1] = up[b, j], down[b, j]
            table[-1, j] = table[-1, size + j] = cost[j]
            in_column[j], in_column[size + j] = j + 1, -j - 1
        _dual_simplex(table, in_row, in_column)
        for i in range(in_row.size):
            if in_row[i] != 0.0:
                steps[b, int(abs(in_row[i])) - 1] += np.sign(in_row[i]) * table[i, -1]
