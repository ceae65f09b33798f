"""Static tests: their targets, their pulls and their load steps."""
