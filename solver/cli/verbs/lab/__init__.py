"""The verbs on a blade and its tests."""
