"""What every part shares: errors, immutable models, units, progress and kernels."""
