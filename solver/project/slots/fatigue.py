"""Where the fatigue results are kept."""

SLOTS = ()
