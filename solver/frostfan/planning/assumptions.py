"""The defaults that follow from the crop, the machine and the currency; and the list of all that a plan assumes."""

from collections.abc import Iterator
from typing import Any

from pydantic import BeforeValidator
from pydantic.fields import FieldInfo

from ..case.document import Document, Key, dotted
from ..case.section import Section
from ..reading.hints import known
from ..reading.text import as_choice
from .schema import PlanFile
from .values import PER_KWH, Per, amount_and_unit

_NEAR_THE_EURO = ("EUR", "€", "USD", "$", "US$", "GBP", "£", "CHF")


def with_defaults(plan: PlanFile, document: Document) -> PlanFile:
    """Its crop has the name that the tables use."""
    _refuse_bare_amounts(plan, document)
    crop = known("planning")["crops"][plan.crop]
    sound_power = known("planning")["sound_power"].get(_machine_name(plan.machine), plan.noise.sound_power)
    sections: dict[str, Any] = {
        "buds": plan.buds.with_defaults(
            needed=crop["needed"], chill=crop["chill"], height=crop.get("bud_height", plan.buds.height)
        ),
        "trees": plan.trees.with_defaults(**{key: crop[key] for key in ("height", "leaf_area_density") if key in crop}),
        "noise": plan.noise.with_defaults(sound_power=sound_power),
        "money": plan.money.with_defaults(crop_value=crop["value"]),
    }
    plan = plan.model_copy(update=sections)
    in_euros = [key for key, info, _ in _described(plan) if "¤" in str(info.title) and _typed(document, key) is None]
    if in_euros and not plan.money.given("per_euro") and plan.currency.upper() not in _NEAR_THE_EURO:
        advice = "Add money: {per_euro: …}, the worth of one euro in it."
        raise document.error(("currency",), f"is {plan.currency}, and the default prices are in euros. {advice}")
    for name, key in in_euros:
        section = getattr(plan, str(name))
        converted = section.model_copy(update={key: plan.money.per_euro * getattr(section, str(key))})
        plan = plan.model_copy(update={str(name): converted})
    return plan


def _typed(document: Document, key: Key) -> Any:
    """What the file or --set gave for a section's key. None where it takes its default."""
    section = document.data.get(str(key[0]))
    return section.get(key[1]) if isinstance(section, dict) else None


def _machine_name(machine: Any) -> str:
    while isinstance(machine, dict):
        machine = machine.get("machine")
    return as_choice(str(machine))


def _refuse_bare_amounts(plan: PlanFile, document: Document) -> None:
    """A grower who asks for acres may well mean them here too."""
    for key, info, _ in _described(plan) if plan.units == "us" else ():
        for each in info.metadata:
            if isinstance(each, BeforeValidator) and isinstance(each.func, Per) and _typed(document, key):
                amount = str(_typed(document, key))
                if len(amount_and_unit(amount)) == 1 and each.func is not PER_KWH:
                    metric, us = each.func.measure.examples.replace("1 ", "").split(" or ")
                    advice = f"Write {amount} per {us}, or {amount} per {metric}."
                    raise document.error(key, f"has no unit, and the plan is in US units. {advice}")


def _described(plan: PlanFile) -> Iterator[tuple[Key, FieldInfo, float]]:
    for name, section in plan:
        if isinstance(section, Section):
            for key, info in type(section).model_fields.items():
                if info.description:
                    yield (name, key), info, getattr(section, key)


def assumptions_of(plan: PlanFile, document: Document) -> list[dict[str, Any]]:
    return [
        {
            "key": dotted(key),
            "value": value,
            "unit": str(info.title).replace("¤", plan.currency),
            "source": "yours" if _typed(document, key) is not None else f"default ({info.description})",
        }
        for key, info, value in _described(plan)
    ]
