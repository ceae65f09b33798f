"""Where the offshore results are kept."""

SLOTS = ()
