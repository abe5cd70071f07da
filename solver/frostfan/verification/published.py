"""The published figures that ship beside the verification cases."""

from typing import Any

import yaml

from ..case.bundled import VERIFICATION


def published(name: str) -> Any:
    return yaml.safe_load((VERIFICATION / "published.yaml").read_text(encoding="utf-8"))[name]
