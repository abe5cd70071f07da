"""A run's folder: what is measured for it, and how it is written and read."""
