"""The response pages."""
