"""How well the fatigue tests of a project cover the service loads."""
