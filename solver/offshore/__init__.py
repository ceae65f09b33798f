"""Waves, platform, moorings and drivetrain of a floating turbine."""
