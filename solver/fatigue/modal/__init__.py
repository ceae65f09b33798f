"""Modal identification: frequencies and damping from what a blade does in a modal test."""
