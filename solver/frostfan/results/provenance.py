"""What a run's answer was made from, as its folder records it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Provenance:
    identity: str
    """The same for all runs that must give the same answer, wherever their files lie."""
    digests: dict[str, str]
    """Of the contents of each file, earlier run and plugin, by the key that names it."""
    names: dict[str, str]
    """For each whole path in the case, that of its copy within the run's folder."""
