"""The pages, in order."""

from gui.tabs.fatigue.measurements import MeasurementsPage
from gui.tabs.fatigue.report import ReportPage
from gui.tabs.fatigue.targets import TargetsPage

PAGES = (TargetsPage, MeasurementsPage, ReportPage)
