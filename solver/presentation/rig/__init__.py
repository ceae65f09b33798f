"""The fatigue rig in words, tables and drawings."""
