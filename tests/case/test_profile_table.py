import pytest

from frostfan import InputError, load_case
from setups import SMALL, write_case


def profile(table):
    write_case(table, "mast.csv")
    return load_case(write_case(SMALL.replace("profile: log", "profile: table, file: mast.csv"))).air.temperature


@pytest.mark.parametrize(
    "table",
    [
        "height,temperature\n1.5,-2.5\n10,5\n",
        "Mast 3, night of the frost\n\nTemp (°C);Height (m);note\n5;10;top\n\n-2,5;1,5;\n;;\n",
        "height,temperature\ncm,°F\n150,27.5\n1000,41\n",
        "z [cm]\tT [°F]\n150\t27.5\n1000\t41\n",
        "# height_m  temperature_K\n  1.5   270.65\n 10   278.15",
        '"height","temperature"\n"1,5","-2,5"\n"10 m","5 °C"\n',
    ],
)
def test_a_table_as_people_save_it_gives_the_same_readings(table):
    read = profile(table)
    assert (read.heights, read.temperatures) == ((1.5, 10), pytest.approx((-2.5, 5)))


def test_readings_become_potential_temperature_that_goes_on_down_and_is_neutral_above():
    potential = profile("height,temperature\n2,0\n10,4\n").potential([0, 6, 50])
    assert potential == pytest.approx([-1, 2.0588, 4.098])


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("1.5,-2\n10,5\n", ":1: has no header"),
        ("height,temperature\n1,5,-2,5\n10,5\n", ":2: has 4 values under 2 headers"),
        ("height,temperature\n1.5,n/a\n10,5\n", ":2: the temperature is 'n/a'"),
        ("height,temperature\n#VALUE!,1\n2,3\n10,5\n", ":2: the height is '#VALUE!'"),
        ("height,temperature\n1.5,-999\n10,5\n", ":2: -999 °C at 1.5 m is no reading"),
        ("height,temperature\n10,1\n10,5\n", ":3: height 10 m has a second, different temperature"),
        ("height;temperature\n1,500;1\n10;5\n", ":2: the height is 1,500, which is ambiguous"),
    ],
)
def test_a_doubtful_table_is_refused_by_line(table, message):
    with pytest.raises(InputError, match=f"^mast.csv{message}"):
        profile(table)
