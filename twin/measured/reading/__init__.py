"""Reads a log as the plant saved it, and gives its rows in time order, in chunks."""
