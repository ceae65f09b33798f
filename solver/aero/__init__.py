"""Aerofoil polars and blade-element momentum."""
