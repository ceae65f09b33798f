"""The fatigue pages."""
