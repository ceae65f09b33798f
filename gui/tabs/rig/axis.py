"""Plots that are stacked on one axis along the blade."""

from gui.widgets.plot import Axis, Plot
from solver.core.units import si_per

POSITION = ("Position from the root", "m")
_LEFT_AXIS = 62


class SpanPlot(Plot):
    """Its ticks carry the unit, so that only the lowest of a stack needs an axis title."""

    def __init__(self, title: str, y: Axis, *, lowest: bool = False):
        self._lowest, self._range = lowest, (0.0, 0.0)
        super().__init__(title, POSITION, y)
        self.item.getAxis("left").setWidth(_LEFT_AXIS)
        self.item.hideButtons()
        self.item.disableAutoRange("x")
        self.item.setMouseEnabled(y=False)
        if not lowest:
            bottom = self.item.getAxis("bottom")
            bottom.tickStrings = lambda values, *_: [f"{value:g} m" for value in values]

    def set_axes(self, x: Axis | None = None, y: Axis | None = None) -> None:
        super().set_axes(x, y)
        self.item.showLabel("bottom", self._lowest)

    def follow(self, _: object, span: tuple[float, float]) -> None:
        if list(span) != self.item.vb.viewRange()[0]:
            self.item.setXRange(*span, padding=0)

    def hold(self, low: float, high: float, steady: bool) -> None:
        """Show this range of SI values. While `steady` it only grows, so a drag does not jitter."""
        if steady:
            if self._range[0] <= low and high <= self._range[1]:
                return
            spare = 0.25 * (high - low)
            low = self._range[0] if low >= self._range[0] else low - spare
            high = self._range[1] if high <= self._range[1] else high + spare
        self._range, unit = (low, high), si_per(self._y[1])
        self.item.setYRange(low / unit, high / unit, padding=0.06)
