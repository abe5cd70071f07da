"""Time zones and moments, as people write them."""

from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, available_timezones

from .hints import spelt


def zone_of(text: str) -> tzinfo:
    """UTC, an offset such as +02:00 or GMT-8, or a name such as Europe/Amsterdam. Raises ValueError."""
    text = text.strip()
    if text.upper() in ("UTC", "GMT", "UT", "Z"):
        return UTC
    if offset := spelt("offset").fullmatch(text):
        return timezone(int(f"{offset[1]}1") * timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0)))
    for name in (name for name in available_timezones() if name.lower() == text.lower().replace(" ", "_")):
        return ZoneInfo(name)
    raise ValueError(text)


def zoned_moment(text: str) -> datetime:
    """Year first, and with a zone. Raises ValueError."""
    if not (parts := spelt("zoned_moment").fullmatch(text.strip())):
        raise ValueError(text)
    year, month, day, hour, minute, second = (int(part or 0) for part in parts.groups()[:6])
    return datetime(year, month, day, hour, minute, second, tzinfo=zone_of(parts[7]))
