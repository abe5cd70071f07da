"""A figure of ours beside a published one, and the verdict on it."""

from dataclasses import dataclass
from enum import StrEnum


class Verdict(StrEnum):
    PASSED = "passed"
    MISSED = "missed"
    SHOWN_ONLY = "shown-only"


@dataclass(frozen=True)
class Finding:
    """With no tolerance it is shown only: it neither passes nor misses."""

    name: str
    value: float
    reference: float
    error: float
    tolerance: float | None

    @staticmethod
    def relative(name: str, value: float, reference: float, tolerance: float | None) -> "Finding":
        return Finding(name, float(value), reference, float(value / reference - 1), tolerance)

    @property
    def verdict(self) -> Verdict:
        if self.tolerance is None:
            return Verdict.SHOWN_ONLY
        # In this order, an error that is not a number misses.
        return Verdict.PASSED if abs(self.error) <= self.tolerance else Verdict.MISSED
