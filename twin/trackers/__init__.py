"""Trackers reduce a time series to a figure. The result does not depend on where it is split."""
