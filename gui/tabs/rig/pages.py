"""The pages, in order."""

from gui.tabs.rig.compare import ComparePage
from gui.tabs.rig.lab import LabPage
from gui.tabs.rig.plan import PlanPage
from gui.tabs.rig.run_up import RunUpPage
from gui.tabs.rig.sensitivity import SensitivityPage

PAGES = (PlanPage, LabPage, ComparePage, RunUpPage, SensitivityPage)
