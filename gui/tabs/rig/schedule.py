"""The campaign: every test of the blade in its order, with its time in the hall."""

from gui import studies
from gui.page import Page
from gui.tabs.rig.parts import ResultTableView, rig_inputs
from gui.theme import BLUE, GREY, ORANGE
from gui.widgets.basics import button, label, row
from gui.widgets.plot import Plot
from solver.presentation import campaign as shown
from solver.project.campaign_schedule import Schedule
from solver.project.project import Project

_KINDS = {"preparation": GREY, "static": ORANGE, "fatigue": BLUE}
_HINT = (
    "Add fatigue tests on the Plan page, and static tests on the Static test tab. Select a test in "
    "the table to move it."
)


class SchedulePage(Page):
    title = "Campaign"

    def build(self) -> None:
        self.schedule: Schedule | None = None
        times = ["start", "preparation", "static_duration", "fatigue_set_up"]
        self.form = self.add_form("Times", "campaign", times)
        self.form.field("start").setProperty("placeholderText", "YYYY-MM-DD")
        self.earlier = button("Earlier", lambda: self._move(-1))
        self.later = button("Later", lambda: self._move(1))
        self.usual = button("Usual order", lambda: self._order(()))
        self.add_input(row(self.earlier, self.later, self.usual), "Order")
        self.add_input(label(_HINT, "quiet"))
        self.table = self.add_view(ResultTableView())
        self.note = self.add_view(label(role="quiet"), 0)
        self.bars = self.add_view(Plot("Occupation of the hall", ("Time", "days"), ("", "")))
        self.bars.item.invertY()

    def refresh(self, project: Project) -> None:
        self.usual.setEnabled(bool(project.campaign.order))
        inputs = rig_inputs(project), project.static, project.campaign
        self.live("schedule", inputs, studies.schedule_campaign, self._show)

    def _show(self, schedule: Schedule | None) -> None:
        self.schedule = schedule
        self.table.present(shown.schedule_table, schedule)
        self.bars.keep_only()
        if schedule is None:
            return
        self.note.setText(shown.schedule_table(schedule).note)
        for at, test in enumerate(schedule.tests):
            if test.start is not None and test.duration is not None:
                ends = [test.start, test.start + test.duration]
                self.bars.band(f"_{at}", ends, [at - 0.35] * 2, [at + 0.35] * 2, _KINDS[test.kind])
                self.bars.line(f"_{at} line", ends, [at] * 2, _KINDS[test.kind], width=4)
        titles = [(at, test.title[:40]) for at, test in enumerate(schedule.tests)]
        self.bars.item.getAxis("left").setTicks([titles, []])
        is_bad = schedule.conflicts or schedule.warnings
        figures, notes = shown.key_figures(schedule), schedule.warnings
        self.answer.say(shown.summary(schedule), figures, notes, "bad" if is_bad else "good")

    def _move(self, way: int) -> None:
        titles = [each.title for each in self.schedule.tests[1:]] if self.schedule else []
        at = self.table.view.currentIndex().row() - 1
        if 0 <= at < len(titles) and 0 <= at + way < len(titles):
            titles.insert(at + way, titles.pop(at))
            self._order(tuple(titles))
            self.table.view.selectRow(at + way + 1)

    def _order(self, titles: tuple[str, ...]) -> None:
        self.document.edit("Order of the tests", {"campaign.order": titles})
