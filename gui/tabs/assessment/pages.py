"""The pages, in order."""

from gui.tabs.assessment.comparison import ComparisonPage
from gui.tabs.assessment.floating.decay import DecayPage
from gui.tabs.assessment.floating.moorings import MooringPage
from gui.tabs.assessment.floating.motions import MotionsPage
from gui.tabs.assessment.floating.platform import PlatformPage
from gui.tabs.assessment.gearbox import GearboxPage
from gui.tabs.assessment.indicators import IndicatorsPage
from gui.tabs.assessment.weights import WeightsPage

PAGES = (
    ComparisonPage,
    IndicatorsPage,
    WeightsPage,
    MotionsPage,
    PlatformPage,
    MooringPage,
    DecayPage,
    GearboxPage,
)
