"""Exit statuses."""

import sys

BAD_INPUT, FAILED_SOLVE, INTERRUPTED = 2, 3, 130


def fail(message: str, status: int) -> int:
    print(f"error: {message}", file=sys.stderr)
    return status
