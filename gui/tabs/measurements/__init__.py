"""The Measurements tab."""
