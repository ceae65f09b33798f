"""The saved document, its versions and migrations."""
