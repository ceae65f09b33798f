"""Where the rig results are kept."""

SLOTS = ()
