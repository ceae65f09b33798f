"""A machine that is kept beside the project's own, to be compared with it."""

from solver.aero.geometry import BladeAero
from solver.blade.table import Blade
from solver.core.model import Model
from solver.offshore.gearbox.settings import Gearbox
from solver.offshore.settings import OffshoreSettings
from solver.response.turbine import Turbine


class Design(Model):
    """It runs in the project's wind and sea, whatever sea `offshore` came with.

    `warnings` are those of its origin, such as what its files left out.
    """

    blade: Blade
    aero: BladeAero | None
    turbine: Turbine
    offshore: OffshoreSettings
    gearbox: Gearbox
    warnings: tuple[str, ...] = ()
