"""Rare-event estimators for any function of standard normal variables."""
