"""Time series: simulation results, logs, and wind and wave records."""
