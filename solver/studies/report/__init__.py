"""Assembling the test plan from everything that the project holds."""
