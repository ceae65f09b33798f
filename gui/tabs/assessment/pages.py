"""The pages, in order."""

from gui.tabs.assessment.comparison import ComparisonPage
from gui.tabs.assessment.indicators import IndicatorsPage
from gui.tabs.assessment.weights import WeightsPage

PAGES = (ComparisonPage, IndicatorsPage, WeightsPage)
