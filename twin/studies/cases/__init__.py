"""Simulates many scenarios, on all cores or on a cluster, and keeps a small record of each."""
