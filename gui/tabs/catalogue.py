"""The tabs, left to right, and the module whose `PAGES` fill each. Loaded on first use."""

TABS = {
    "Blade": "gui.tabs.blade.pages",
    "Wind": "gui.tabs.wind.pages",
    "Response": "gui.tabs.response.pages",
    "Reliability": "gui.tabs.reliability.pages",
    "Fatigue rig": "gui.tabs.rig.pages",
    "Static test": "gui.tabs.static.pages",
    "Measurements": "gui.tabs.measurements.pages",
    "Assessment": "gui.tabs.assessment.pages",
}
