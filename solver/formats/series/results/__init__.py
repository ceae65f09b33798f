"""The result files of aeroelastic codes."""
