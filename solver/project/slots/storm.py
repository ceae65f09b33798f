"""Where the storm results are kept."""

SLOTS = ()
