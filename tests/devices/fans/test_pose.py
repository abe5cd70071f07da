import pytest

from frostfan.devices.fans.pose import bearing_at
from frostfan.devices.switching import by_the_clock, load_share, running_time
from setups import small_case


def fan(**keys):
    return small_case(fans=[keys]).fans[0]


@pytest.mark.parametrize(
    ("keys", "bearings"),
    [
        ({"bearing": -45}, [315, 315, 315, 315, 315]),
        ({"sweep": {"period": 100, "start": 90}}, [90, 180, 270, 0, 90]),
        ({"sweep": {"period": 100, "start": 90, "direction": "anticlockwise"}}, [90, 0, 270, 180, 90]),
        ({"sweep": {"period": 100, "sector": [330, 50]}}, [330, 10, 50, 10, 330]),
        (
            {"sweep": {"period": 100, "sector": [330, 50], "start": 10, "direction": "anticlockwise"}},
            [10, 330, 10, 50, 10],
        ),
        ({"sweep": {"period": 100}, "start": 25, "stop": 75}, [0, 0, 90, 180, 180]),
    ],
)
def test_bearings_through_a_sweep(keys, bearings):
    machine = fan(**keys)
    running = [running_time(by_the_clock(machine), time) for time in (0, 25, 50, 75, 100)]
    assert [bearing_at(machine, time) for time in running] == pytest.approx(bearings)


def test_the_load_ramps_up_from_the_start_and_down_from_the_stop():
    times = (0, 10, 15, 20, 40, 45, 50)
    assert [load_share([10, 40], 10, time) for time in times] == [0, 0, 0.5, 1, 1, 0.5, 0]
    assert [load_share([10, 40], 0, time) for time in times] == [0, 0, 1, 1, 1, 0, 0]
