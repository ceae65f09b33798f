"""The blade's section table, beam model, modes and calibration."""
