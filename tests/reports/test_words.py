import pytest

from frostfan.reports.words import fan_in_words


@pytest.mark.parametrize(("name", "subject"), [("fan", "The fan"), ("north_2", "north_2")])
def test_a_fan_is_called_by_its_own_name_or_else_the_fan(name, subject):
    fan = {"name": name, "thrust": 8180, "flow_rate": 308, "power": 85e3}

    assert fan_in_words(fan) == f"{subject} moves 308 m³/s with 8.18 kN of thrust, and gives the air 85 kW."
