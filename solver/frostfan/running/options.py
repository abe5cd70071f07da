"""How to run a case, as against what it is."""

from dataclasses import dataclass
from pathlib import Path

from .backends import BackendName


@dataclass(frozen=True)
class Options:
    backend: BackendName = "auto"
    threads: int | None = None
    resume: bool = False
    overwrite: bool = False
    wall_time: float | None = None
    progress: bool = False
    report: bool = True
    shared: Path | None = None
    """Where spin-ups and twins go, if other runs may use them too."""
