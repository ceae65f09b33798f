"""Test damage over service damage, along the span and round the section."""
