"""The parts of the reader of target tables, cycle lists and matrices."""
