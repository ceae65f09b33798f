"""Where the turbine results are kept."""

SLOTS = ()
