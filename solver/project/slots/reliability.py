"""Where the reliability results are kept."""

SLOTS = ()
