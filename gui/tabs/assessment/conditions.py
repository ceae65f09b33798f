"""The wind and the sea that the indicators are simulated in."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.document import Document
from gui.tabs.rig.log_parts import stacked
from gui.widgets.basics import label, show_text
from gui.widgets.form import Collapsible, Form
from solver.project.project import Project


class Conditions(QWidget):
    """The settings that matter most; the Wind tab and the Floating page hold the rest."""

    def __init__(self, document: Document):
        super().__init__()
        self.winds = Form(document, "assessment", ["winds"])
        self.wind = Form(document, "wind", ["speed"])
        self.climate = Form(document, "wind.climate")
        self.sea = Form(document, "offshore.sea", ["height", "period"])
        self.note = label(role="quiet")
        self.runs = Form(document, "response", ["runs"])
        runs = stacked(self.runs, Form(document, "", ["seed"]))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        parts = self.winds, self.wind, self.climate, self.sea, self.note
        layout.addWidget(stacked(*parts, Collapsible("Runs and seed", runs)))

    def refresh(self, project: Project) -> None:
        climate, sea = project.assessment.winds == "climate", project.offshore.sea
        record, sized = project.wind.imported, sea.waves in ("jonswap", "regular")
        self.wind.setVisible(not climate and record is None)
        self.climate.setVisible(climate)
        self.sea.setVisible(sized)
        notes = [f"The wind is {record.name}."] if record and not climate else []
        notes += [] if sized else [f"The sea has {sea.words}."]
        show_text(self.note, " ".join(notes))
