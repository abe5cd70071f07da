"""A run, or any gridded field, against sensors and masts."""
