"""Many runs that answer one question: sweeps, optimisation and placement."""
