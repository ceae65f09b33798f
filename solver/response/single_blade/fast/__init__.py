"""Many samples of the fixed-speed or parked blade, as fast as they can be made."""
