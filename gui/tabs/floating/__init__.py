"""The floating pages."""
