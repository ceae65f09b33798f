"""The pages, in order."""

from gui.tabs.rig.compare import ComparePage
from gui.tabs.rig.coverage.page import CoveragePage
from gui.tabs.rig.first_run import FirstRunPage
from gui.tabs.rig.lab import LabPage
from gui.tabs.rig.plan import PlanPage
from gui.tabs.rig.report import ReportPage
from gui.tabs.rig.run_up import RunUpPage
from gui.tabs.rig.schedule import SchedulePage
from gui.tabs.rig.sensitivity import SensitivityPage
from gui.tabs.rig.targets.page import TargetsPage
from gui.tabs.rig.trade_off import TradeOffPage

PAGES = (
    PlanPage,
    LabPage,
    TradeOffPage,
    ComparePage,
    CoveragePage,
    RunUpPage,
    SensitivityPage,
    FirstRunPage,
    TargetsPage,
    SchedulePage,
    ReportPage,
)
