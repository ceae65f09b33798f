"""An axis whose labels neither overprint nor suggest data that is not there."""

import math
from typing import Any

import pyqtgraph as pg

_PIXELS_A_LABEL = 18


class PlotAxis(pg.AxisItem):
    def __init__(self, side: str):
        super().__init__(side)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=1, maxTextLevel=1, hideOverlappingLabels=side == "bottom")

    def tickValues(self, minVal: float, maxVal: float, size: float) -> Any:
        view = self.linkedView()
        has_data = view is not None and any(item.isVisible() for item in view.addedItems)
        return super().tickValues(minVal, maxVal, size) if has_data else []

    def logTickValues(self, minVal: float, maxVal: float, size: float, stdTicks: Any) -> Any:
        """Whole decades; and as many steps within each as there is room to label."""
        label = _PIXELS_A_LABEL * (1 if self.orientation == "left" else 3)
        room = size / max(maxVal - minVal, 1e-9) / label
        if room < 1 / math.log10(2):
            return [(spacing, ticks) for spacing, ticks in stdTicks if spacing >= 1][:1] or [
                (1.0, _within(minVal, maxVal, (1,)))
            ]
        steps = (2, 5) if room < 1 / math.log10(10 / 9) else range(2, 10)
        return [(1.0, _within(minVal, maxVal, (1,))), (None, _within(minVal, maxVal, steps))]


def _within(low: float, high: float, steps: Any) -> list[float]:
    decades = range(math.floor(low), math.ceil(high) + 1)
    ticks = (decade + math.log10(step) for decade in decades for step in steps)
    return [tick for tick in ticks if low <= tick <= high]
