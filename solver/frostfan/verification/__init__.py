"""Published benchmarks: bundled cases, and the figures that they must give."""
