"""All the tests of a blade together: their schedule and their report."""
