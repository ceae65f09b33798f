"""The pages, in order."""

from gui.tabs.reliability.failure import FailurePage

PAGES = (FailurePage,)
