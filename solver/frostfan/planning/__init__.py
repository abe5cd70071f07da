"""How many fans a field needs, where they stand, and whether they pay: `frostfan plan`."""
