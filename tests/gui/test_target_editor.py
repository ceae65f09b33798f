from gui.tabs.rig.targets.views import TargetEditor
from solver.fatigue.targets import TargetTable


def test_only_a_changed_value_marks_the_targets_as_edited(qtbot):
    table = TargetTable(position=[0, 10], amplitude=[2e6, 1e6], source="loads.csv")
    qtbot.addWidget(editor := TargetEditor(lambda _: None, lambda _: False))
    editor.show_targets(table, table)
    assert editor._edited([(0.0, 2e6, None), (10.0, 1e6, None)]) is table
    assert editor._edited([(0.0, 3e6, None), (10.0, 1e6, None)]).source == "loads.csv, edited"
