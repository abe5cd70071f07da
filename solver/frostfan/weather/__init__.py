"""Statistics of a weather record: its wind, its frost nights, and a case for one of them."""
