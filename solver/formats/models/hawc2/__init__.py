"""HAWC2 input files: htc, st, ae and pc."""
