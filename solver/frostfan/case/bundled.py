"""The cases and machines that ship with frostfan."""

from pathlib import Path

from ..shipped import CASES, DATA

VERIFICATION = CASES / "verification"
CROPS = DATA / "crops.yaml"
KEYS = DATA / "keys.yaml"
SELF_TEST = CASES / "checks" / "selftest.yaml"


def is_bundled(path: Path) -> bool:
    return path.is_relative_to(CASES)


def bundled_cases() -> dict[str, Path]:
    return {path.stem: path for path in [*sorted(CASES.glob("*.yaml")), *sorted(CASES.glob("examples/*.yaml"))]}


def catalogue() -> dict[str, Path]:
    return {path.stem: path for path in sorted(CASES.glob("machines/*.yaml"))}


def bundled_studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted(CASES.glob("studies/*.yaml"))}
