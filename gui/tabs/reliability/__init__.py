"""The reliability pages."""
