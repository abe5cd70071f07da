"""`frostfan submit` and `frostfan doctor`: Slurm jobs, and what a machine can run."""
