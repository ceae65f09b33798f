"""Standard normals to response histories of the fixed-speed or parked blade."""

import math
import threading
from typing import Literal

import numpy as np
from scipy import fft

from solver.core.arrays import Floats, Singles
from solver.core.errors import InputError, SolveError
from solver.core.units import grouped
from solver.response.run import STATIONS, Run
from solver.response.single_blade.fast.basis import reduced_basis
from solver.response.single_blade.fast.kernel import add_fourier_coefficients, integrate_lanes
from solver.response.single_blade.fast.lanes import LANES
from solver.response.single_blade.fast.tables import fast_blade, output_weights, steppers
from solver.response.single_blade.linear import Linearised, mode_damping
from solver.response.single_blade.model import BladeModel
from solver.response.single_blade.sampled_wind import sampled_wind
from solver.response.single_blade.time_domain import resolving_step
from solver.response.single_blade.transfer import linear_response
from solver.wind.synthesis import WindGrid

SampledChannel = Literal["moment", "tip"]

MAX_STEPS = 100_000

_WIND_LOSS = 5e-3
_STALLED = 0.1


class BladeSampler:
    """One channel: the out-of-plane moment at `position`, or the tip's out-of-plane deflection.

    Adjacent normals are the real and imaginary parts of Fourier coefficients c of the turbulence
    that the blade meets, at the rising `harmonic`s of a record of `steps` times `time_step`. The
    wind's shapes have the amplitudes Re sum(`transfer` c exp(i w t)), and the linearised channel
    varies by Re sum(`gain` c exp(i w t)). Threads may share a sampler.
    """

    batch = LANES

    def __init__(
        self,
        model: BladeModel,
        linear: Linearised,
        grid: WindGrid,
        channel: SampledChannel,
        position: float,
        warnings: tuple[str, ...] = (),
    ):
        self.model, self.linear, self.warnings = model, linear, warnings
        settings = model.atmosphere.wind
        duration = settings.steps * settings.time_step
        self.steps = _step_count(model, linear, duration)
        self.time_step = duration / self.steps
        self.time = np.arange(self.steps, dtype=float) * self.time_step
        self.azimuth = model.azimuth(self.time)
        self.period = 2 * math.pi / model.rotor_speed if model.rotor_speed else None

        self.wind = sampled_wind(model, linear, grid, duration, (self.steps - 1) // 2, _WIND_LOSS)
        basis = reduced_basis(model, linear, self.wind)
        self.harmonic, self.transfer = basis.harmonic, basis.weights.T
        self.dimension = 2 * basis.harmonic.size
        self._weights = np.ascontiguousarray(basis.weights / 2, dtype=np.float32)
        self._fixed_amplitudes = settings.coefficients == "phases"

        kind, station = int(channel == "tip"), np.array([position])
        response = linear_response(model, linear, self.wind.shapes, station)
        by_shape = response.gains(response.outputs[kind, 0], self.wind.frequency)[:, 0]
        self.gain = (by_shape[basis.harmonic - 1] * basis.weights).sum(axis=1)
        self._blade = fast_blade(model, linear, self.wind, self.time)
        self._output = np.ascontiguousarray(output_weights(model, linear, station)[kind, 0])
        nominal = steppers(model, linear, self.time_step, np.ones(1), np.ones(1))
        self._nominal = tuple(np.repeat(matrix, LANES, axis=-1) for matrix in nominal)
        self._scratch = threading.local()

    def histories(
        self, normals: Singles, stiffness: Floats | None = None, lift: Floats | None = None
    ) -> Singles:
        """(sample, step). The factors scale each sample's bending stiffness and air forces."""
        histories = np.empty((len(normals), self.steps), np.float32)
        for first in range(0, len(normals), LANES):
            some = slice(first, first + LANES)
            factors = [None if given is None else given[some] for given in (stiffness, lift)]
            amplitudes = self.amplitudes(self.coefficients(normals[some]))
            integrated = self.integrate(amplitudes, factors[0], factors[1])
            histories[some] = integrated[0, :, : len(normals) - first].T
        return histories

    def trace(self, normals: Singles, stiffness: float = 1.0, lift: float = 1.0) -> Run:
        """One sample along the span. Its `wind` is that through the rotor at 75 % of the span."""
        model, amplitudes = self.model, self.amplitudes(self.coefficients(normals[None]))
        stations = np.linspace(0, model.length, STATIONS)
        outputs = output_weights(model, self.linear, stations)
        factors = np.array([stiffness]), np.array([lift])
        integrated = [
            self.integrate(amplitudes, *factors, rows)[..., 0].astype(float)
            for rows in outputs.reshape(4, STATIONS, -1)
        ]
        node = model.probe_node
        return Run(
            time=self.time,
            azimuth=self.azimuth,
            rotor_speed=model.rotor_speed,
            pitch=model.pitch,
            position=stations,
            moment=np.stack(integrated[:2]),
            deflection=np.stack(integrated[2:]),
            others={"wind": self.inflow(normals, 1)[:, node, 0]},
            warnings=self.warnings,
        )

    def inflow(self, normals: Singles, substeps: int) -> Floats:
        """(time, node, 3): one sample's wind at the blade, `substeps` times a step."""
        coefficients = self.coefficients(normals[None])[..., 0].astype(complex)
        amplitudes = fft.irfft(coefficients, substeps * self.steps, norm="forward")
        turns = self.model.rotor_speed * self.time_step / (2 * math.pi * substeps)
        sectors = len(self._blade.shapes)
        sector = (np.arange(amplitudes.shape[1]) * turns * sectors).round().astype(int) % sectors
        wind = self._blade.mean_wind[sector].astype(float)
        for shape, amplitude in enumerate(amplitudes):
            wind[..., :2] += self._blade.shapes[sector, :, shape] * amplitude[:, None, None]
        return wind

    def coefficients(self, normals: Singles) -> np.ndarray:
        """(shape, harmonic, lane) for `LANES` samples at most, until this thread's next call."""
        if normals.shape[1:] != (self.dimension,) or len(normals) > LANES:
            raise ValueError(f"expected up to {LANES} rows of {self.dimension} normals")
        normals = np.ascontiguousarray(normals, dtype=np.float32)
        if self._fixed_amplitudes:
            normals = fixed_amplitudes(normals)
        if not hasattr(self._scratch, "coefficients"):
            shape = len(self.transfer), self.steps // 2 + 1, LANES, 2
            self._scratch.coefficients = np.empty(shape, np.float32)
        coefficients: Singles = self._scratch.coefficients
        coefficients.fill(0)
        add_fourier_coefficients(normals, self.harmonic, self._weights, coefficients)
        return coefficients.view(np.complex64)[..., 0]

    def amplitudes(self, coefficients: np.ndarray) -> Singles:
        """(shape, step, lane)."""
        return np.asarray(fft.irfft(coefficients, self.steps, axis=1, norm="forward"))

    def integrate(
        self,
        amplitudes: Singles,
        stiffness: Floats | None = None,
        lift: Floats | None = None,
        outputs: Singles | None = None,
    ) -> Singles:
        """(output, step, lane). The output is the sampler's channel, unless others are given."""
        factors = np.ones((2, LANES))
        for row, given in zip(factors, (stiffness, lift), strict=True):
            if given is not None:
                row[: len(given)] = given
        stepper, system = self._nominal
        if (factors != 1).any():
            stepper, system = steppers(self.model, self.linear, self.time_step, *factors)
        outputs = self._output if outputs is None else outputs
        histories = np.empty((len(outputs), self.steps, LANES), np.float32)
        lifts = factors[1].astype(np.float32)
        integrate_lanes(self._blade, amplitudes, stepper, system, lifts, outputs, histories)
        # Once a lane has diverged, it stays so.
        if not np.isfinite(histories[:, -1]).all():
            raise SolveError(
                "a sample's vibration grew without bound: the blade is unstable in this wind"
            )
        return histories


def fixed_amplitudes(normals: Singles) -> Singles:
    """Each adjacent pair with its phase kept, and the mean square of a pair of normals."""
    pairs = normals.view(np.complex64)
    scale = np.float32(math.sqrt(2)) / np.maximum(np.abs(pairs), np.float32(1e-20))
    return np.asarray((pairs * scale).view(np.float32))


def _step_count(model: BladeModel, linear: Linearised, duration: float) -> int:
    step = resolving_step(model)
    # In stall the residual force depends on the blade's motion, and weak damping magnifies errors.
    undamped = any(mode.aerodynamic_damping < 0 for mode in mode_damping(model, linear))
    if undamped or linear.nonlinear > _STALLED:
        step /= 2
    if duration / step > MAX_STEPS:
        raise InputError(
            f"this blade needs a step of {step:.2g} s, and a sample has at most "
            f"{grouped(MAX_STEPS)} "
            f"steps: shorten it to {step * MAX_STEPS:.4g} s",
            place="Duration",
        )
    return int(fft.next_fast_len(max(math.ceil(duration / step), 4), real=True))
