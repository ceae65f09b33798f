"""The pages, in order."""

from gui.tabs.blade.calibration import CalibrationPage
from gui.tabs.blade.model import ModelPage

PAGES = (ModelPage, CalibrationPage)
