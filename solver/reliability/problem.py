"""What an estimator is given: a response that is a function of standard normals."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from solver.core.arrays import Floats, Singles
from solver.core.errors import SolveError
from solver.core.normals import fill_normals, key_of
from solver.core.parallel import map_in_order
from solver.core.progress import SILENT, Progress
from solver.reliability.process import Process

Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class ReliabilityProblem:
    """Failure is `response` at or above a threshold. It must be safe to call from any thread."""

    dimension: int
    response: Callable[[Singles], NDArray[np.floating]]  # (samples, dimension) -> (samples,)
    batch: int = 16
    phases: int = 0  # The number of leading pairs of normals of which only the phase is used.
    process: Process | None = None

    def evaluate(self, normals: Singles) -> Floats:
        return finite(np.asarray(self.response(normals), np.float64))


@dataclass(frozen=True)
class Sampling:
    """A problem, a stream of random keys that no other estimate shares, and threads to run on."""

    problem: ReliabilityProblem
    stream: str
    workers: int | None = None
    progress: Progress = SILENT
    on_evaluated: Callable[[int], None] = lambda count: None

    def branch(self, label: str) -> "Sampling":
        return replace(self, stream=f"{self.stream}/{label}")

    def key(self, *labels: int | str) -> int:
        return key_of(self.stream, *labels)

    def draw(self, numbers: range) -> Singles:
        """The plain samples with these numbers, one a row."""
        normals = np.empty((len(numbers), self.problem.dimension), np.float32)
        for row, number in zip(normals, numbers, strict=True):
            fill_normals(self.key(number), row)
        return normals

    def in_batches(self, work: Callable[[range], Outcome], numbers: range) -> Iterator[Outcome]:
        """`work` on even batches of `numbers`, in order."""
        count = -(-len(numbers) // self.problem.batch)
        cuts = [len(numbers) * part // count for part in range(count + 1)]
        batches = (numbers[cuts[part] : cuts[part + 1]] for part in range(count))
        return map_in_order(work, batches, self.workers, self.progress)

    def evaluate(self, normals: Singles) -> Floats:
        self.progress.check()
        response = self.problem.evaluate(normals)
        self.on_evaluated(len(normals))
        return response


def finite(values: NDArray[np.floating]) -> Floats:
    if not np.isfinite(values).all():
        raise SolveError("a simulated response is not finite: the model is unstable in this wind")
    return np.asarray(values, np.float64)
