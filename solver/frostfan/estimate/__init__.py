"""The lasting warming without the flow solver, from a table of its runs: `frostfan estimate`."""
