"""A plan's figures in plain words."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from ..reports.pages import Grid
from .money import net, nets
from .nights import WINDIEST

HARMFUL = 0.05  # of the buds, for a night to be told of
_SURE = 0.75
_AGREES = 0.1  # of the buds


def share(value: float) -> str:
    return f"{value:.1%}" if 0 < value < 0.0995 else f"{value:.0%}"


def amount(value: float) -> str:
    """To three figures, which is more than is known."""
    return f"{float(f'{value:.3g}'):,.0f}"


def years(value: float | None) -> str:
    return "never" if value is None else f"{value:.1f} years"


def day(text: str | None) -> str:
    if text is None:
        return "not reached"
    given = date.fromisoformat(text)
    return f"{given.day} {given:%B}"


def fans(count: int) -> str:
    return "1 fan" if count == 1 else f"{count} fans"


def chosen(record: dict[str, Any]) -> dict[str, Any] | None:
    """The layout to show: the recommended one, or else the one that comes nearest to paying."""
    return max(record["layouts"], key=net, default=None)


def answer(record: dict[str, Any]) -> str:
    """In two sentences."""
    layout = chosen(record)
    currency = record["currency"]
    loss = record["unprotected_loss"]
    worth = f"{amount(loss * record['crop_worth'])} {currency}"
    taken = f"Frost takes {share(loss)} of the crop on average, worth {worth} a year"
    if layout is None:
        return f"No: no place was found on this field at which even one fan keeps the noise limits. {taken}."
    cost = f"{amount(layout['yearly_cost'])} {currency}"
    saving = f"{amount(layout['yearly_saving'])} {currency}"
    count = layout["fans"]
    if record["recommended_fans"]:
        verdict = "Yes" if layout["chance_it_pays"] >= _SURE else "Perhaps"
        pay = "pays for itself" if count == 1 else "pay for themselves"
        return (
            f"{verdict}: {fans(count)} {pay} in about {years(layout['payback_years'])}. "
            f"The average loss to frost falls from {share(loss)} to {share(layout['loss'])} of the crop, "
            f"which saves {saving} a year for a yearly cost of {cost}."
        )
    if not loss:
        seasons = "the one season" if record["seasons"] == 1 else f"any of the {record['seasons']} seasons"
        taken = f"Frost took none of the crop in {seasons} on record, and {fans(count)} would cost {cost} a year"
        return f"No: fans do not pay on this field. {taken}."
    return f"No: fans do not pay on this field. {taken}, and {fans(count)} would save {saving} of that for {cost}."


def reasons(record: dict[str, Any]) -> Iterator[str]:
    """How sure the answer is, and what else might serve."""
    layout = chosen(record)
    currency = record["currency"]
    if record["unprotected_loss"]:
        yield from _beyond_fans(record)
    if layout and layout["yearly_saving"] >= 1:
        low, high = layout["range"]["yearly_saving"]
        doubt = "the model's error" if record["seasons"] == 1 else "the luck of the seasons and the model's error"
        yield (
            f"Allowing for {doubt}, the saving with {fans(layout['fans'])} is likely {amount(low)} to {amount(high)} "
            f"{currency} a year. The chance that it covers the cost is {layout['chance_it_pays']:.0%}."
        )
        worst = record["worst_season"]
        protected = layout["season_losses"][record["years"].index(worst["year"])]
        yield f"The worst season, {worst['year']}, loses {share(worst['loss'])}, or {share(protected)} with the fans."
        if (strong := layout["loss_under_strong_inversions"]) is not None:
            yield (
                "No inversion was measured, so a weak one is assumed. Under strong ones, the loss with the fans is "
                f"{share(strong)}. A second thermometer, at 10 m, would settle it."
            )
    best = max(nets(record["layouts"]))
    rivals = {name: net(record[name]) for name in ("sprinklers", "heaters")}
    if better := [
        f"{name} ({amount(gain)} {currency} a year over their cost)" for name, gain in rivals.items() if gain > best
    ]:
        yield f"By rules of thumb, {' or '.join(better)} would do better than fans."


def _beyond_fans(record: dict[str, Any]) -> Iterator[str]:
    harmful = [night for night in record["nights"] if night["counted"] and night["unprotected_loss"] >= HARMFUL]
    if mixed := sum(night["wind"] > WINDIEST or night["inversion"] <= 0 for night in harmful):
        yield (
            f"Fans can do nothing on {mixed} of the {len(harmful)} nights that kill buds, "
            "as the wind is too strong, or there is no warmer air above."
        )


def confirmation(record: dict[str, Any]) -> Iterator[str]:
    if gaps := [row["simulated"]["loss"] - row["estimated"]["loss"] for row in record["confirmed"]]:
        gap = max(gaps, key=abs)
        verdict = "agrees with the estimate" if abs(gap) <= _AGREES else "does not bear the estimate out"
        side = "more" if gap > 0 else "fewer"
        yield f"The flow solver {verdict}: with the fans, it kills up to {100 * abs(gap):.0f} {side} buds in 100."


def options_table(record: dict[str, Any]) -> Grid:
    currency = record["currency"]
    rows = [["", "crop lost", "worst season", "price", f"cost a year ({currency})", "saving a year", "payback"]]
    rows.append(["nothing", share(record["unprotected_loss"]), share(record["worst_season"]["loss"]), "", "", "", ""])
    options = {fans(each["fans"]): each for each in record["layouts"]}
    for name, each in (options | {name: record[name] for name in ("sprinklers", "heaters")}).items():
        money = [amount(each[key]) for key in ("price", "yearly_cost", "yearly_saving")]
        rows.append(
            [name, share(each["loss"]), share(each["worst_season"]["loss"]), *money, years(each["payback_years"])]
        )
    return rows


def confirmed_table(record: dict[str, Any]) -> Grid:
    rows = [["buds killed", "no fans, estimated", "simulated", "with fans, estimated", "simulated"]]
    for row in record["confirmed"]:
        losses = (row[how][key] for key in ("unprotected_loss", "loss") for how in ("estimated", "simulated"))
        rows.append([f"{row['date']}, {fans(row['fans'])}", *(f"{loss:.0%}" for loss in losses)])
    return rows
