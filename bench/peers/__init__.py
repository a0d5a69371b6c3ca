"""Other solvers, each behind one function from a problem to an answer."""
