"""The static test: saddles, cables and winches on the geometrically exact beam."""
