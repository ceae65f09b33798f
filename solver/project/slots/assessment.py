"""Where the assessment results are kept."""

SLOTS = ()
