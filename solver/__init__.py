"""Spanwise's solver."""
