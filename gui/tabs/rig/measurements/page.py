"""What the lab measures: a decay or sweep, a static pull, and the running test."""

from gui.page import Page
from gui.tabs.rig.measurements.modal_job import ModalTestJob
from gui.tabs.rig.measurements.pull_job import PullJob
from gui.widgets.basics import label
from gui.widgets.run_bar import JobBar
from solver.project.project import Project


class MeasurementsPage(Page):
    title = "Measurements"

    def build(self) -> None:
        self.bar = self.add_footer(JobBar(self.document, "measurement"))
        self.modal_test, self.pull = ModalTestJob(self, self.bar), PullJob(self, self.bar)
        self.jobs = (self.modal_test, self.pull)
        self._heading = self.add_input(label(role="heading"))
        for job in self.jobs:
            self.add_input(job.inputs)
        self.tabs = self.add_views({job.title: job.views for job in self.jobs})
        self.tabs.currentChanged.connect(lambda: self.refresh(self.project))

    def refresh(self, project: Project) -> None:
        shown = self.jobs[self.tabs.currentIndex()]
        self._heading.setText(shown.title)
        for job in self.jobs:
            job.inputs.setVisible(job is shown)
        shown.refresh(project)
