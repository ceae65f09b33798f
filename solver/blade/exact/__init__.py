"""The geometrically exact cantilever: its rod, linear modes, and static and periodic response."""
