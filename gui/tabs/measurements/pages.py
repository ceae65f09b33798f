"""The pages, in the order in which a test needs them."""

from gui.tabs.measurements.gauge_page import GaugePage
from gui.tabs.measurements.modal_page import ModalTestPage
from gui.tabs.measurements.running_test import RunningTestPage

PAGES = (ModalTestPage, GaugePage, RunningTestPage)
