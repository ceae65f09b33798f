"""Linear least squares on named terms, with the tests that choose among them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.core.arrays import Floats

_LEAST_INDEPENDENCE = 0.1
_SMALLEST_TERM = 0.001
"""Of the readings' range. A smaller term is left out, however significant."""
# Student's t by degrees of freedom. A table keeps SciPy out of the opening of an example.
_FREEDOM = (1, 2, 3, 4, 5, 7, 10, 20, 100)
_STUDENT = {
    0.95: (12.7, 4.30, 3.18, 2.78, 2.57, 2.36, 2.23, 2.09, 1.98),
    0.99: (63.7, 9.92, 5.84, 4.60, 4.03, 3.50, 3.17, 2.85, 2.63),
}


@dataclass(frozen=True)
class Regression:
    """`terms` are named columns, each (row, count). Only the `used` rows are fitted."""

    terms: dict[str, Floats]
    readings: Floats
    used: np.ndarray

    @cached_property
    def basis(self) -> Floats:
        return np.hstack(list(self.terms.values()))

    @cached_property
    def inverse(self) -> Floats:
        scale = np.linalg.norm(self.basis[self.used], axis=0) + 1e-300
        return np.asarray(np.linalg.pinv(self.basis[self.used] / scale) / scale[:, None])

    @cached_property
    def values(self) -> Floats:
        return self.inverse @ self.readings[self.used]

    @cached_property
    def residual(self) -> Floats:
        return self.readings - self.basis @ self.values

    @property
    def freedom(self) -> int:
        return int(self.used.sum()) - self.basis.shape[1]

    @cached_property
    def noise(self) -> float:
        squares = float(self.residual[self.used] @ self.residual[self.used])
        return max(np.sqrt(squares / max(self.freedom, 1)), 1e-9 * float(np.ptp(self.readings)))

    @cached_property
    def errors(self) -> Floats:
        """Widened where the residual is correlated from row to row, as in a fast log."""
        left = self.residual[self.used]
        lagged = np.clip(
            left[1:] @ left[:-1] / (left @ left + 1e-300), 0, 1 - 12 / max(left.size, 12)
        )
        spread = self.noise * np.sqrt((1 + lagged) / (1 - lagged))
        return np.asarray(spread * np.linalg.norm(self.inverse, axis=1))

    def student(self, confidence: float) -> float:
        """How many standard errors are exceeded by chance, at a confidence of 0.95 or 0.99."""
        return float(np.interp(self.freedom, _FREEDOM, _STUDENT[confidence]))

    def place(self, name: str) -> slice:
        widths = np.cumsum([0, *(columns.shape[1] for columns in self.terms.values())])
        at = list(self.terms).index(name)
        return slice(widths[at], widths[at + 1])

    def part(self, name: str) -> Floats:
        """What a term adds to each reading; nothing if it is not in the fit."""
        if name not in self.terms:
            return np.zeros_like(self.readings)
        return self.terms[name] @ self.values[self.place(name)]

    def separates(self, columns: Floats) -> bool:
        """Whether the present terms cannot mimic these columns."""
        own = columns[self.used]
        rest = own - self.basis[self.used] @ (self.inverse @ own)
        spread = np.linalg.norm(own - own.mean(axis=0), axis=0)
        return bool((np.linalg.norm(rest, axis=0) > _LEAST_INDEPENDENCE * spread + 1e-12).all())

    def with_term(self, name: str, columns: Floats) -> "Regression":
        return Regression(self.terms | {name: columns}, self.readings, self.used)

    def without_term(self, name: str) -> "Regression":
        terms = {key: columns for key, columns in self.terms.items() if key != name}
        return Regression(terms, self.readings, self.used)

    def without_rows(self, rows: np.ndarray) -> "Regression":
        return Regression(self.terms, self.readings, self.used & ~rows)

    def significance(self, name: str) -> float:
        """Above 1 for a term that is both beyond chance and large enough to matter."""
        at = self.place(name)
        t_value = np.abs(self.values[at] / self.errors[at]).max()
        size = np.ptp(self.part(name)[self.used]) / (_SMALLEST_TERM * np.ptp(self.readings))
        return float(min(t_value / self.student(0.99), size))
