"""STM's worm, helical-worm and bevel units. Their data hold thermal ratings only."""
