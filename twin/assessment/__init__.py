"""Runs a scenario and checks the outcome against the limits."""
