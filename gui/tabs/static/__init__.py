"""The Static test tab."""
