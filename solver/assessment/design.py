"""A turbine model that is stored in the project for comparison with the project's own."""

from solver.aero.geometry import BladeAero
from solver.blade.table import Blade
from solver.core.model import Model
from solver.offshore.gearbox.settings import Gearbox
from solver.offshore.settings import OffshoreSettings
from solver.response.turbine import Turbine


class TurbineDesign(Model):
    """It runs in the project's wind and sea, whatever sea `offshore` came with.

    `warnings` come from its source, for example about data missing from its files.
    """

    blade: Blade
    aero: BladeAero | None
    turbine: Turbine
    offshore: OffshoreSettings
    gearbox: Gearbox
    warnings: tuple[str, ...] = ()
