"""What protects the crop: fans, heaters and their thermostats."""
