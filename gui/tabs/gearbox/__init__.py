"""The Gearbox page of the Assessment tab."""
