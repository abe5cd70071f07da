"""A run's folder: writing its netCDF, tables and checkpoint, and reading them back."""
