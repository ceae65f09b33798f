"""Standard normals to response histories of the controlled turbine."""

import math
from dataclasses import replace

import numpy as np

from solver.core.arrays import Floats, Singles
from solver.project.project import Project
from solver.response.coupled.history import History
from solver.response.coupled.model import TurbineModel
from solver.response.coupled.run import CoupledRun, Start
from solver.response.coupled.state_record import MODES
from solver.response.modal_blade import modal_blade
from solver.response.run import STATIONS, Run
from solver.response.single_blade.fast.sampler import SampledChannel, fixed_amplitudes
from solver.studies.blade.working import working_blade
from solver.studies.response.controlled import blade_run, control_law, turbine_model
from solver.studies.response.rotor import speed_and_pitch
from solver.studies.wind.field import project_synthesiser
from solver.wind.field import WindField
from solver.wind.sampling import field_sampler

_CUTOFF_RATIOS = (1.25, 0.25)
"""The highest harmonics drawn along the wind and across it, in first edge frequencies."""


class ControlledSampler:
    """The interface of `BladeSampler`, over whole fields and the whole turbine.

    The rotor's azimuth differs between samples, so the normals are the field's own, less the
    harmonics that are too fast to move the blade.
    """

    batch = 1
    harmonic = transfer = gain = azimuth = period = None

    def __init__(
        self, project: Project, channel: SampledChannel, position: float, warnings: tuple[str, ...]
    ):
        self._project, self._channel, wind = project, channel, project.wind
        self._model = turbine_model(project)
        speed, pitch, notes = speed_and_pitch(project)
        law = control_law(project, self._model)
        self._start = Start(speed, pitch, project.operation.azimuth, law)
        self.warnings = tuple(dict.fromkeys(self._model.warnings + notes + warnings))
        self.steps, self.time_step = wind.steps, wind.time_step
        self._synthesiser = project_synthesiser(project.updated({"wind.coefficients": "gaussian"}))
        points, lines = self._synthesiser.shape[:2]
        edge_line = self._model.blade.edge_frequency * self._synthesiser.period
        self.lines = [min(math.ceil(reach * edge_line), lines) for reach in _CUTOFF_RATIOS]
        self.dimension = 2 * points * (self.lines[0] + 2 * self.lines[1])
        self._place = position / self._model.length * (STATIONS - 1)

    def histories(
        self, normals: Singles, stiffness: Floats | None = None, lift: Floats | None = None
    ) -> Singles:
        ones = np.ones(len(normals))
        factors = (ones if given is None else given for given in (stiffness, lift))
        rows = [
            self._channel_of(self._run(self.field(row), *scatter))
            for row, *scatter in zip(normals, *factors, strict=True)
        ]
        return np.array(rows, dtype=np.float32)

    def trace(self, normals: Singles, stiffness: float = 1.0, lift: float = 1.0) -> Run:
        field = self.field(normals)
        return blade_run(self._project, field, self._run(field, stiffness, lift))

    def field(self, normals: Singles) -> WindField:
        normals = np.ascontiguousarray(normals, dtype=np.float32)
        if self._project.wind.coefficients == "phases":
            normals = fixed_amplitudes(normals)
        whole = np.zeros(self._synthesiser.shape, np.float32)
        points = len(whole)
        along, across = np.split(normals, [2 * points * self.lines[0]])
        whole[:, : self.lines[0], 0] = along.reshape(points, -1, 2)
        whole[:, : self.lines[1], 1:] = across.reshape(points, -1, 2, 2)
        return self._synthesiser.field(whole)

    def _run(self, field: WindField, stiffness: float, lift: float) -> History:
        wind = self._project.wind
        sampler = field_sampler(field, wind.yaw_error, wind.upflow)
        duration = (self.steps - 1) * self.time_step
        model = self._scattered(stiffness, lift)
        return CoupledRun(model, sampler, self._start, duration, self.time_step, None, ()).finish()

    def _scattered(self, stiffness: float, lift: float) -> TurbineModel:
        """The turbine as built. Its controller stays as it was tuned for the design."""
        model = self._model
        if stiffness != 1:
            blade = working_blade(self._project, coupled=False)
            columns = ("flap_stiffness", "edge_stiffness", "flap_shear", "edge_shear")
            given = {name: getattr(blade, name) for name in columns}
            blade = blade.replace(**{k: stiffness * v for k, v in given.items() if v is not None})
            modal = modal_blade(blade, model.turbine.hub_radius, model.blade.rotor_speed, MODES)
            model = replace(model, blade=modal)
        return model if lift == 1 else replace(model, air_density=lift * model.air_density)

    def _channel_of(self, history: History) -> Floats:
        if self._channel == "tip":
            return history.tip_out_of_plane
        # A moment is nearly a parabola along the span, so it is interpolated from three stations.
        first = min(max(round(self._place) - 1, 0), STATIONS - 3)
        weights = np.linalg.solve(np.vander(first + np.arange(3)).T, np.vander([self._place], 3)[0])
        return np.asarray(weights @ history.moment(slice(first, first + 3))[0])
