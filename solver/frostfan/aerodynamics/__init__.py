"""Airfoils and blade-element theory, on plain arrays."""
