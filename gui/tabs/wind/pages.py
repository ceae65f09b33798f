"""The pages, in order."""

from gui.tabs.wind.climate import ClimatePage
from gui.tabs.wind.turbulence import TurbulencePage

PAGES = (TurbulencePage, ClimatePage)
