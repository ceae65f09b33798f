"""Where the mains appears in a sampled signal."""

MAINS = (50.0, 60.0)


def alias(frequency: float, step: float) -> float:
    """The frequency (Hz) at which a tone is seen when it is sampled every `step` seconds."""
    return abs(frequency - round(frequency * step) / step)
