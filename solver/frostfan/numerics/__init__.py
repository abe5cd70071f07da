"""The time step: momentum, pressure, transport, multigrid and step control."""
