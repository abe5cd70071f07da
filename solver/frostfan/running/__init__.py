"""Carry a case from its checks to a finished folder."""
