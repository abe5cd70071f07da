"""A machine on its own, before any run: its ratings, curves and card."""
