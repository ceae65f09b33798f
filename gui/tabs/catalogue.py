"""The tabs, left to right, and the modules whose `PAGES` fill each. Loaded on first use."""

TABS = {
    "Blade": ("gui.tabs.blade.pages",),
    "Wind": ("gui.tabs.wind.pages",),
    "Response": ("gui.tabs.response.pages",),
    "Reliability": ("gui.tabs.reliability.pages",),
    "Fatigue rig": ("gui.tabs.rig.pages", "gui.tabs.fatigue.pages"),
    "Assessment": (
        "gui.tabs.assessment.pages",
        "gui.tabs.floating.pages",
        "gui.tabs.gearbox.pages",
    ),
}
