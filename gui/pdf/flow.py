"""Filling A4 pages from the top down."""

from collections.abc import Callable, Sequence

from gui.pdf.canvas import Canvas, Style

PAGE_WIDTH, PAGE_HEIGHT = 595.0, 842.0
LEFT, WIDTH = 56.0, 495.0
TOP, BOTTOM = 84.0, 784.0

Stroke = Callable[[Canvas], None]


class Flow:
    """Each page is a list of strokes, so that pages can be counted before any is painted."""

    def __init__(self) -> None:
        self.pages: list[list[Stroke]] = [[]]
        self.y = TOP
        self._numbers = {"Table": 0, "Figure": 0}

    def draw(self, stroke: Stroke) -> None:
        self.pages[-1].append(stroke)

    def new_page(self) -> None:
        self.pages.append([])
        self.y = TOP

    def need(self, height: float) -> bool:
        """Start a new page if less than `height` is left, and return whether one was started."""
        full = self.y + height > BOTTOM and self.y > TOP
        if full:
            self.new_page()
        return full

    def text(self, x: float, top: float, text: str, style: Style, align: float = 0.0) -> None:
        self.draw(lambda canvas: canvas.text(x, top, text, style, align))

    def box(self, area: Sequence[float], fill: str | None, edge: str | None = None) -> None:
        self.draw(lambda canvas: canvas.box(area, fill, edge))

    def rule(self, colour: str, width: float = 0.5) -> None:
        y = self.y
        self.draw(lambda canvas: canvas.line([LEFT, LEFT + WIDTH], y, colour, width))

    def paragraph(self, text: str, style: Style, indent: float = 0.0, after: float = 5.0) -> None:
        for line in style.wrap(text, WIDTH - indent):
            self.need(style.leading)
            self.text(LEFT + indent, self.y, line, style)
            self.y += style.leading
        self.y += after

    def numbered(self, kind: str, title: str) -> str:
        self._numbers[kind] += 1
        return f"{kind} {self._numbers[kind]}. {title}"
