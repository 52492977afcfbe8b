"""Our problems as models for the other solvers, which we call the peers."""
