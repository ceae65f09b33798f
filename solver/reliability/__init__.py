"""Rare-event estimators. They see a function of normal variables, never a blade."""
