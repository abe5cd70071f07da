"""The cases and machines that ship with frostfan."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel holds them inside the package; a checkout, at its top level.
_FOLDER = _PACKAGE / "cases" if (_PACKAGE / "cases").is_dir() else _PACKAGE.parents[1] / "cases"
VERIFICATION = _FOLDER / "verification"
CROPS = _FOLDER / "data" / "crops.yaml"
KEYS = _FOLDER / "data" / "keys.yaml"
SELF_TEST = _FOLDER / "checks" / "selftest.yaml"


def is_bundled(path: Path) -> bool:
    return path.is_relative_to(_FOLDER)


def bundled_cases() -> dict[str, Path]:
    return {path.stem: path for path in [*sorted(_FOLDER.glob("*.yaml")), *sorted(_FOLDER.glob("examples/*.yaml"))]}


def catalogue() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.glob("machines/*.yaml"))}


def bundled_studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_FOLDER.glob("studies/*.yaml"))}
