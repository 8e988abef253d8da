"""The solvers of a thermal network: transient, sampled and periodic."""
