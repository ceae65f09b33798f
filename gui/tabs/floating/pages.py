"""The pages, in order."""

from gui.tabs.floating.decay import DecayPage
from gui.tabs.floating.moorings import MooringPage
from gui.tabs.floating.motions import MotionsPage
from gui.tabs.floating.platform import PlatformPage

PAGES = (MotionsPage, PlatformPage, MooringPage, DecayPage)
