"""Resolves the motion of the shaft line in time, step by step."""
