"""Where the response results are kept."""

SLOTS = ()
