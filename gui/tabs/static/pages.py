"""The pages, in order."""

from gui.tabs.static.load_steps import LoadStepsPage
from gui.tabs.static.pulls import PullsPage

PAGES = (PullsPage, LoadStepsPage)
