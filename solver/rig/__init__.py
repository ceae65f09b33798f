"""The resonant fatigue rig: fixtures, resonance and the search for a layout."""
