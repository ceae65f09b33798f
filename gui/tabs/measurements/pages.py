"""The pages, in the order in which a test needs them."""

from gui.tabs.measurements.running_test import RunningTestPage

PAGES = (RunningTestPage,)
