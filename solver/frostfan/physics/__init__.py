"""Closures, surfaces, sides, plants and heaters, each a `Process`."""
