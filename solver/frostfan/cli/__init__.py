"""The `frostfan` command: parse, call, print. Commands import what they need, so that help is instant."""

from .app import main

__all__ = ["main"]
