"""Indicators, their structure (ISM) and their weights (ANP)."""
