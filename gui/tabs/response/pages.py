"""The pages, in order."""

from gui.tabs.response.clearance import ClearancePage
from gui.tabs.response.loads import LoadsPage
from gui.tabs.response.storm import StormPage
from gui.tabs.response.turbine import TurbinePage

PAGES = (LoadsPage, StormPage, ClearancePage, TurbinePage)
