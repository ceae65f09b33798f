"""Measurements in words, tables and charts."""
