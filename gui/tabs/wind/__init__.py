"""The wind pages."""
