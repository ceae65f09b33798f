"""The verbs on wind, response and whole turbines."""
