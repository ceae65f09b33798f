"""The whole turbine in time: blades, controller, drivetrain, tower and platform."""
