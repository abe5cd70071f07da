"""The state of the air on one block, and the contracts by which physics acts on it."""
