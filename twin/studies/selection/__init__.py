"""Selects a catalogue unit, and its motor, for a duty."""
