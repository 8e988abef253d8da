"""Sabinov's UCG worm and UCG-p helical-worm units."""
