"""Measured logs of a machine in service: replay, calibration, and the state file."""
