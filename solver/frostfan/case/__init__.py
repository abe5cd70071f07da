"""Case files: reading, validating and completing them."""
