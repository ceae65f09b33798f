"""One blade at a fixed rotor speed and pitch: in time, in frequency, and the fast path."""
