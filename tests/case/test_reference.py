import json
from pathlib import Path

import jsonschema
import pytest
import yaml

from frostfan.case import reference
from frostfan.case.bundled import bundled_cases
from setups import frostfan

DOCS = Path(__file__).parents[2] / "docs"


def test_the_manual_has_todays_reference_and_schema():
    """After a change: frostfan schema > docs/case.schema.json, and with --markdown > docs/reference.md."""
    assert (DOCS / "reference.md").read_text(encoding="utf-8") == frostfan("schema", "--markdown").stdout
    stored = json.loads((DOCS / "case.schema.json").read_text(encoding="utf-8"))
    assert {name: list(each["properties"]) for name, each in stored["$defs"].items()} == {
        name: list(each["properties"]) for name, each in reference.json_schema()["$defs"].items()
    }


def test_the_schema_takes_every_bundled_case_and_refuses_a_slip():
    validator = jsonschema.Draft202012Validator(reference.json_schema())
    for path in bundled_cases().values():
        validator.validate(case := yaml.safe_load(path.read_text(encoding="utf-8")))
    with pytest.raises(jsonschema.ValidationError, match="tillt"):
        validator.validate(case | {"fans": [{"tillt": 3}]})
