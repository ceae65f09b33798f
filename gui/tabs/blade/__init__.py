"""The Blade tab."""
