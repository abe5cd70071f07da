"""What is measured as a simulation runs. Each module here declares its own figures and variables."""
