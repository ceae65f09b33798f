"""The blade on its stand, where fixtures are dragged."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent

from gui.document import Document
from gui.guard import reported
from gui.tabs.rig.axis import SpanPlot
from gui.tabs.rig.parts import Shown, evaluated, previewed, rig_inputs
from gui.tabs.rig.scene import Scene, colour_of
from gui.theme import BLUE, GREY, OLIVE, RED, series_colour
from gui.widgets.run_bar import Study
from solver.project.project import Project
from solver.rig.editing import moved, resized
from solver.rig.layout import Layout

if TYPE_CHECKING:
    from solver.presentation.rig.drawing import RigDrawing

HINT = (
    "Drag a fixture, or the tip to cut it. Scroll over a mass to change it, and double-click to "
    "pin it. Arrow keys adjust the selected fixture."
)
_TIP = -1
_GRAB = 12.0
_LABEL_ROOM, _GROUND = 36.0, 7.0


class StandView(SpanPlot):
    """A drag makes its next edit once the last is on show, so none is superseded unseen."""

    released = Signal()
    _grabbed: Layout | None = None

    def __init__(self, document: Document):
        super().__init__("", ("Height", "m"))
        self._document, self._length = document, 0.0
        self._gesture: object = None
        self._held: int | None = None
        self._offset, self._wheel = 0.0, 0
        self._pointer: float | None = None
        self._waiting = False
        self._heights = (0.0, 1.0)
        self._led: list[SpanPlot] = []
        self.picture = Scene()
        self.item.addItem(self.picture, ignoreBounds=True)
        self.item.showGrid(x=False, y=False)
        self.item.setMouseEnabled(x=False, y=False)
        self.item.vb.sigResized.connect(self._scale_heights)
        self.item.vb.sigXRangeChanged.connect(self._scale_heights)
        self.setAccessibleName("The blade on its stand")
        self.setAccessibleDescription(HINT)
        document.replaced.connect(self._cancel_drag)

    @property
    def dragging(self) -> bool:
        return self._held is not None

    def lead(self, plot: SpanPlot) -> None:
        """Keep a plot on this one's axis, whichever of them is zoomed."""
        self._led.append(plot)
        for source, target in ((self, plot), (plot, self)):
            source.item.vb.sigXRangeChanged.connect(target.follow)

    def show_result(self, shown: Shown | None) -> None:
        self._waiting = False
        self.picture.drawing = shown[1] if shown else None
        if shown:
            result, drawing = shown
            subjects = [check.subject for check in result.broken]
            labels = enumerate(fixture.label for fixture in result.layout.fixtures)
            self.picture.faulty = {i for i, label in labels if any(label in s for s in subjects)}
            self._legend(drawing)
            self._frame(drawing)
        else:
            self.keep_only()
        self.picture.update()
        self._follow_pointer()

    def data_columns(self) -> list[tuple[str, list[float]]]:  # type: ignore[override]
        if (drawing := self.picture.drawing) is None:
            return []
        count = len(drawing.axis)
        heights = (
            drawing.axis[:, 1],
            drawing.envelope[:count, 1],
            drawing.envelope[-2 : count - 1 : -1, 1],
        )
        names = "Position [m]", "At rest [m]", "Highest [m]", "Lowest [m]"
        return [(n, v.tolist()) for n, v in zip(names, (drawing.axis[:, 0], *heights), strict=True)]

    def _legend(self, drawing: "RigDrawing") -> None:
        entries = {
            "Exciter" if m.traits.drives else m.traits.label: colour_of(m.traits)
            for m in drawing.marks
        }
        entries = dict(sorted(entries.items())) | {"Swept area": BLUE}
        entries |= {"Clamp zone": GREY} if drawing.untested else {}
        entries |= {"Forbidden zone": RED} if drawing.forbidden else {}
        entries |= {"Critical area": OLIVE} if drawing.critical else {}
        if list(entries) != list(self.series):
            self.keep_only()
            for name, colour in entries.items():
                self.add_legend(name, colour)
                if colour in (BLUE, GREY, RED, OLIVE):
                    swatch = self.header.entries[name]
                    self.header.entries[name] = type(swatch)("block", series_colour(colour, 70))

    def _frame(self, drawing: "RigDrawing") -> None:
        length = float((drawing.outline if drawing.offcut is None else drawing.offcut)[:, 0].max())
        top = max(each[:, 1].max() for each in (drawing.envelope, drawing.outline, drawing.stand))
        if not self.dragging:
            self._heights = min(0.0, drawing.lowest[1]), float(top)
        if abs(length - self._length) > 1e-6:
            self._length = length
            for plot in (self, *self._led):
                plot.whole = -0.04 * length, 1.01 * length
            self.fit()
        self._scale_heights()

    def _scale_heights(self) -> None:
        """True to scale where the height allows it; the title says when it does not."""
        box, (low, high) = self.item.vb, self._heights
        left, right = box.viewRange()[0]
        true = box.width() / (right - left)
        fitting = max(box.height() - _LABEL_ROOM - _GROUND, 20) / (high - low)
        scale = max(min(true, fitting), 1e-9)
        bottom = low - _GROUND / scale
        self.item.setYRange(bottom, bottom + max(box.height(), 1) / scale, padding=0)
        squeezed = round(scale / true, 2)
        title = "Side view, to scale" if squeezed == 1 else f"Side view, heights × {squeezed:.2f}"
        if title != self.header.title:
            self.set_title(title)

    def place_of(self, index: int) -> QPointF:
        """Where in this widget a fixture is; or, for -1, the blade's end."""
        drawing = self.picture.drawing
        assert drawing is not None
        point = drawing.axis[-1] if index == _TIP else drawing.marks[index][:2]
        return QPointF(self.mapFromScene(self.item.vb.mapViewToScene(QPointF(*point))))

    def _under(self, at: QPointF) -> int | None:
        drawing = self.picture.drawing
        if drawing is None or len(drawing.marks) != len(self._layout.fixtures):
            return None
        offsets = {index: self.place_of(index) - at for index in (*range(len(drawing.marks)), _TIP)}
        offsets[_TIP] += QPointF(4, 0)  # Within reach even when a fixture sits on it.
        near = [i for i, off in offsets.items() if abs(off.x()) <= _GRAB and abs(off.y()) <= 30]
        return min(near, key=lambda index: abs(offsets[index].x()), default=None)

    @property
    def _layout(self) -> Layout:
        return self._document.project.rig.layout

    def study(self, project: Project) -> tuple[object, Study]:
        """What to show, and its inputs: the linear model during a drag, and else the exact beam."""
        if self.dragging and not project.rig.planar and project.rig.layout != self._grabbed:
            return (rig_inputs(project), "linear"), partial(previewed, self._grabbed)
        return rig_inputs(project), evaluated

    def _position(self, at: QPointF) -> float:
        return float(self.item.vb.mapSceneToView(self.mapToScene(at.toPoint())).x())

    def _choose(self, index: int | None) -> None:
        self.picture.chosen = None if index == _TIP else index
        self._gesture = object()
        self.picture.update()

    def _edit(self, label: str, layout: Layout) -> bool:
        changes = layout != self._layout
        self._document.edit(label, {"rig.layout": layout}, gesture=self._gesture)
        return changes

    def _move(self, index: int, position: float) -> bool:
        which, label = (None, "Cut the tip") if index == _TIP else (index, "Move a fixture")
        if index >= len(self._layout.fixtures):
            return False
        return self._edit(label, moved(self._layout, which, position, self._length))

    def _follow_pointer(self) -> None:
        if self._held is not None and self._pointer is not None and not self._waiting:
            position, self._pointer = self._pointer, None
            self._waiting = self._move(self._held, position)

    def _cancel_drag(self) -> None:
        self._held = self._pointer = self.picture.chosen = None

    @reported()
    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = (
            self._under(event.position()) if event.button() == Qt.MouseButton.LeftButton else None
        )
        self._choose(index)
        if index is None or (drawing := self.picture.drawing) is None:
            super().mousePressEvent(event)
            return
        self.setFocus()
        self.readout.hide()
        start = drawing.axis[-1, 0] if index == _TIP else drawing.marks[index].x
        self._held, self._offset = index, float(start) - self._position(event.position())
        self._waiting, self._grabbed = False, self._layout

    @reported()
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.dragging:
            self._pointer = self._position(event.position()) + self._offset
            self._follow_pointer()
            return
        super().mouseMoveEvent(event)
        over = self._under(event.position()) is not None
        shape = Qt.CursorShape.SizeHorCursor if over else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(shape)

    @reported()
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self.dragging:
            super().mouseReleaseEvent(event)
            return
        self._waiting = False
        self._follow_pointer()
        self._held = None
        if self.picture.drawing:
            self._frame(self.picture.drawing)
        self.released.emit()

    @reported()
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (index := self._under(event.position())) not in (None, _TIP):
            self._choose(index)
            fixture = self._layout.fixtures[index]
            pinned = self._layout.with_fixture(index, fixture.replace(pinned=not fixture.pinned))
            self._edit("Unpin a fixture" if fixture.pinned else "Pin a fixture", pinned)

    @reported()
    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.dragging or (index := self._under(event.position())) in (None, _TIP):
            return
        if index != self.picture.chosen:
            self._choose(index)
        self._wheel += event.angleDelta().y()
        steps = int(self._wheel / 120)
        self._wheel -= 120 * steps
        self._resize(index, steps)

    def _resize(self, index: int, steps: int) -> None:
        fixture = self._layout.fixtures[index]
        if steps and fixture.traits.is_ballast:
            mass = resized(self._document.project.rig, fixture.mass, steps)
            self._edit(
                "Change a mass", self._layout.with_fixture(index, fixture.replace(mass=mass))
            )

    @reported()
    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, key = self.picture.chosen, event.key()
        along = {Qt.Key.Key_Left.value: -1, Qt.Key.Key_Right.value: 1}
        heavier = {Qt.Key.Key_Down.value: -1, Qt.Key.Key_Up.value: 1}
        if self.dragging or index is None or index >= len(self._layout.fixtures):
            event.ignore()
        elif key in along:
            step = float(f"{self._length / 500:.0e}")
            self._move(index, self._layout.fixtures[index].position + along[key] * step)
        elif key in heavier:
            self._resize(index, heavier[key])
        elif key == Qt.Key.Key_Delete:
            self._choose(None)
            self._edit("Remove a fixture", self._layout.with_fixture(index, None))
        else:
            event.ignore()
