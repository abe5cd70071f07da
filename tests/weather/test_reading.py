from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from frostfan import InputError
from frostfan.reading.hints import Hints
from frostfan.reading.record import read_record
from frostfan.reading.station import open_weather
from frostfan.reading.zones import zone_of
from setups import ask, shared_file
from weather.records import record, saved

TRUE = record()
AIR, WIND = TRUE.columns[1:3]


def read(path, **hints):
    return read_record(*open_weather(Path(path), Hints(**hints)))


def assert_is_true(found):
    np.testing.assert_array_equal(pd.to_datetime(found.readings["time"], unit="s"), TRUE["time"])
    np.testing.assert_allclose(found.main("temperature"), TRUE[AIR], atol=1e-9)
    np.testing.assert_allclose(found.main("speed"), TRUE[WIND], atol=1e-9)


@pytest.mark.parametrize(
    ("name", "rows", "temperature", "wind"),
    [
        ("nasa_power_hourly.csv", 72, 24.640, 4.979),
        ("open-meteo-44.04N95.20W438m.csv", 8808, 8.517, 5.053),
        ("campbell_toa5_mast.csv", 188, 0.654, 9.565),
        ("campbell_toa5_one_row.dat", 1, 22.969, 1.599),
        ("windographer_mast.txt", 188, 0.654, 9.565),
        ("hobo_u23_fahrenheit.csv", 1000, -0.033, None),
        ("pvgis_piedmont_tmy.epw", 8760, 13.564, 1.210),
        ("knmi_de_bilt_hourly_2000.txt", 8784, 10.896, 3.786),
        ("inmet_porto_alegre_2012.csv", 8784, 20.429, 1.405),
        ("dwd_poi_01049.csv", 25, -4.412, 3.122),
        ("midc_minute_doy.txt", 1440, 19.646, 1.919),
    ],
)
def test_real_files_give_their_rows_and_means_with_no_flag(name, rows, temperature, wind):
    found = ask("site", shared_file(f"samples/weather/{name}"))
    assert [found["rows"], found["temperature"]["mean"], found["wind"]["mean"]] == pytest.approx(
        [rows, temperature, wind], abs=6e-4
    )


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%dT%H:%M",
        "%d %B %Y %H:%M",
        "%d/%m/%Y %H:%M",
        "%m/%d/%y %I:%M %p",
        "%d.%m.%Y %H:%M:%S",
        "%d-%b-%Y %H:%M",
        "%B %d, %Y %H:%M",
        "%Y%m%d%H%M",
        "%Y%m%d:%H%M",
        "%Y/%m/%d %H:%M:%S.%f",
        "%a %d %b %Y %H:%M",
    ],
)
def test_any_spelling_of_the_time_gives_the_same_moments(form):
    assert_is_true(read(saved(TRUE, date_format=form)))


@pytest.mark.parametrize(
    "change",
    [
        lambda t: t.assign(time=(t["time"] - pd.Timestamp(0)).dt.total_seconds().astype(int)),
        lambda t: t.assign(time=(t["time"] - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)),
        lambda t: t.assign(date=t["time"].dt.date, time=t["time"].dt.strftime("%H:%M")),
        lambda t: t.assign(
            date=(before := t["time"] - pd.Timedelta(hours=1)).dt.date, time=(before.dt.hour + 1).map("{}:00".format)
        ),
        lambda t: t.assign(year=2024, doy=t["time"].dt.day_of_year, time=100 * t["time"].dt.hour),
        lambda t: t.assign(time=t["time"].dt.tz_localize("UTC").dt.tz_convert("America/Chicago")),
        lambda t: pd.concat([t, t[5:20]]).sample(frac=1, random_state=0),
        lambda t: t.assign(temp_f=t[AIR] * 1.8 + 32, wind_mph=t[WIND] / 0.44704).drop(columns=[AIR, WIND]),
        lambda t: t.assign(**{"Air [K]": 0, "TempAir [K]": t[AIR] + 273.15, "WindSpd [km/h]": t[WIND] * 3.6}).drop(
            columns=[AIR, WIND]
        ),
        lambda t: t.assign(**{AIR: t[AIR].map(lambda value: f"({-value})" if value < 0 else value)}),
        lambda t: t.assign(temperature=t[AIR].map("{} °C".format)).drop(columns=AIR),
        lambda t: pd.concat([pd.DataFrame({"soil temp (°C)": 9, "wind gust (m/s)": t[WIND] + 2}), t], axis=1),
    ],
)
def test_other_columns_units_and_orders_give_the_same_record(change):
    assert_is_true(read(saved(change(TRUE))))


@pytest.mark.parametrize(
    "how",
    [
        {"sep": ";", "decimal": ",", "encoding": "cp1252"},
        {"sep": "\t", "encoding": "utf-16"},
        {"decimal": ",", "quoting": 1},
        {"encoding": "utf-8-sig", "lineterminator": "\r\n"},
    ],
)
def test_any_separator_and_encoding_gives_the_same_record(how):
    assert_is_true(read(saved(TRUE, **how)))


def test_a_spreadsheet_with_title_rows_gives_the_same_record():
    with pd.ExcelWriter("weather.xlsx") as book:
        pd.DataFrame({"Station 4, north field": []}).to_excel(book, index=False)
        TRUE.to_excel(book, index=False, startrow=3)
    assert_is_true(read("weather.xlsx"))


@pytest.mark.parametrize("start", ["2024-03-29", "2024-10-25"])
def test_a_change_of_the_clocks_loses_no_row_and_with_the_zone_no_hour(start):
    table = record(start=start)
    path = saved(
        table.assign(time=table["time"].dt.tz_localize("UTC").dt.tz_convert("Europe/Madrid").dt.tz_localize(None))
    )
    assert len(read(path).readings) == 96
    found = read(path, zone=zone_of("Europe/Madrid"))
    np.testing.assert_array_equal(pd.to_datetime(found.readings["time"], unit="s"), table["time"])


def test_a_record_of_many_batches_keeps_its_times_and_lines(monkeypatch):
    """One batch has a midnight written as 24:00, and so takes another way than the rest."""
    monkeypatch.setattr("frostfan.reading.rows._BATCH", 10)
    Path("w.csv").write_text(saved(TRUE).read_text().replace("2024-02-28 00:00", "2024-02-27 24:00"))
    assert_is_true(found := read("w.csv"))
    assert list(found.readings["line"]) == list(range(2, 98))


def test_missing_values_are_left_out_and_counted():
    table = TRUE.astype({AIR: object})
    table.loc[:5, AIR] = [-999, "NAN", "", "---", 6999, "broken"]
    found = read(saved(table))
    assert found.main("temperature").mean() == pytest.approx(TRUE[AIR][6:].mean())
    assert "as broken on line 7" in found.notes[0]
    assert "5 of 96" in found.notes[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,temp (C)\n01/02/2024 03:00,1\n01/02/2024 04:00,2\n", "Add --dates day-first or month-first"),
        ("time,temp (C)\n01/02/2024,1\n01/03/2024,2\n01/04/2024,2\n", "Add --dates"),
        ("time,temp\n2024-01-02 03:00,31\n2024-01-02 04:00,29\n", "Add --unit temperature=C or F"),
        ("time,wind\n2024-01-02 03:00,3\n2024-01-02 04:00,2\n", "Add --unit speed=m/s or km/h"),
        ("time,temp (C)\n2024-01-02 03:00,1,5\n2024-01-02 04:00,2,5\n", "decimal commas"),
        ("time,temp (C)\n" + "".join(f"2024-01-02 {n}:00,{70 + n}\n" for n in range(9)), "cannot be °C"),
        ("time,temp (C)\n2024-01-02,1\n2024-01-02,2\n2024-01-02,3\n", "another's time"),
        ("row,temp (C)\n1,1\n2,2\n", "--column time="),
        ("time,rain\n2024-01-02 03:00,1\n", "--column temperature="),
    ],
)
def test_what_cannot_be_told_is_asked_by_name(text, message):
    Path("w.csv").write_text(text)
    with pytest.raises(InputError, match=rf"w\.csv:\d.*{message}"):
        read("w.csv")


def test_flags_override_each_guess():
    Path("w.csv").write_text("when;a;b;c\n01/02/2024 03:00;32;41;36\n01/02/2024 04:00;23;50;77\n")
    flags = "--column time=when --column temperature=a@1.5,b@10 --column wind=4 --unit temperature=F --unit speed=km/h"
    found = ask("site", "w.csv", *flags.split(), "--dates", "month-first", "--missing", 77, "--zone", "-08:00")
    assert (found["first"], found["temperature"]["mean"], found["wind"]["mean"]) == (
        "2024-01-02 03:00:00-08:00",
        pytest.approx(-2.5),
        10,
    )
    assert found["frost"]["inversion"]["mean"] == pytest.approx(15)


@settings(max_examples=150)
@given(
    st.lists(
        st.tuples(st.integers(0, 400), st.integers(0, 8), st.text('0123456789,;:/.-+" \n\tTZe°#aM(', max_size=5)),
        max_size=5,
    )
)
def test_a_damaged_file_is_read_or_refused_by_name(edits):
    text = TRUE[:12].to_csv(index=False)
    for place, length, insert in edits:
        text = text[:place] + insert + text[place + length :]
    Path("w.csv").write_text(text)
    with suppress(InputError):
        assert 0 < len(read("w.csv").readings) <= text.count("\n") + 1
