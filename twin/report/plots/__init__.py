"""The plots of one result. A module yields no picture if it has nothing to show."""
