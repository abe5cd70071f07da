"""frostfan simulates the wind machines that protect orchards and vineyards from frost.

The names in `__all__` are the public API. The modules beneath them may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import FrostfanError, InputError, SolutionError

if TYPE_CHECKING:
    from .case.loading import load_case
    from .results.datasets import open_results
    from .running.run import run

__all__ = ["FrostfanError", "InputError", "SolutionError", "load_case", "open_results", "run"]

# Loaded on first use, so that the command line answers at once.
_HOMES = {"load_case": ".case.loading", "open_results": ".results.datasets", "run": ".running.run"}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("frostfan")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name], __name__), name)
    raise AttributeError(f"module 'frostfan' has no attribute {name!r}")
