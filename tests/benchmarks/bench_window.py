"""Start-up, idle memory, Cancel, and the longest stall of the event loop during each job."""

import tempfile
import time

START = """
    import time
    from gui.launch import open_window
    from PySide6.QtWidgets import QApplication
    app = QApplication([])
    window = open_window()
    while not window.show_page("Blade").answer.figures:
        app.processEvents()
        time.sleep(0.001)
    app.processEvents()
    print(time.time())
"""

JOBS = """
    import json, time
    from gui.launch import open_window
    from gui.tabs.catalogue import TABS
    from gui.widgets.run_bar import RunBar
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtWidgets import QApplication
    app = QApplication([])
    window = open_window()
    window.resize(1366, 730)

    def longest_stall(done):
        loop, ticks = QEventLoop(), [time.perf_counter()]
        timer = QTimer(interval=2)
        timer.timeout.connect(lambda: (ticks.append(time.perf_counter()), done() and loop.quit()))
        timer.start()
        loop.exec()
        timer.stop()
        return max(after - before for before, after in zip(ticks, ticks[1:]))

    def idle():
        return not window.document.jobs.busy

    figures = {}
    for tab in TABS:
        if tab == "Assessment":
            window.document.mark_saved(None)
            window.files.open("example:turbine-comparison")
        for title in window.tab(tab).titles:
            page = window.show_page(tab, title)
            longest_stall(idle)
            for bar in page.findChildren(RunBar):
                if bar.run_button.isVisible() and bar.run_button.isEnabled():
                    bar.run_button.click()
                    stall = longest_stall(idle)
                    window.document.edit("Seed", {"seed": window.document.project.seed + 1})
                    bar.run_button.click()
                    began = time.perf_counter()
                    longest_stall(lambda: time.perf_counter() > began + 0.15)
                    began = time.perf_counter()
                    bar.cancel()
                    longest_stall(lambda: not bar.running)
                    name = f"{title}: {bar.run_button.text()}"
                    figures[name] = stall, time.perf_counter() - began
                    longest_stall(idle)
    print(json.dumps(figures))
"""


def run(bench):
    starts = []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as home:
            began = time.time()
            shown, memory = bench.in_new_process(START, SPANWISE_HOME=home)
        starts.append(shown - began)
    bench.figure("window up, with the example's answer", sorted(starts)[1], "s", at_most=2)
    bench.figure("idle window, peak memory", memory, "MB", at_most=400)
    bench.in_new_process("from solver.studies.warm_up import warm_up; warm_up()")
    with tempfile.TemporaryDirectory() as home:
        jobs, memory = bench.in_new_process(JOBS, SPANWISE_HOME=home)
    for name, (stall, _) in jobs.items():
        bench.figure(f"longest stall, {name}", 1000 * stall, "ms", at_most=100)
    slowest = max(cancel for _, cancel in jobs.values())
    bench.figure("slowest Cancel", 1000 * slowest, "ms", at_most=500)
    bench.figure("peak memory after every job", memory, "MB")
