"""Rainflow counting, S-N damage, test targets and test measurements."""
