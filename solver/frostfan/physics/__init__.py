"""Closures, buoyancy and surfaces, each a `Process`."""
