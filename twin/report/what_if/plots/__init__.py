"""One module for each study. Call its `pictures` within `plot_style`."""
