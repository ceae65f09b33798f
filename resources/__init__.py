"""Examples, icons and other data that ship with the package."""
