"""Limits put into sentences."""

from collections.abc import Sequence

from .limits import Limit, trains_an_hour


def breach(limit: Limit, quantity: float) -> str:
    """How a given plan breaks one limit."""
    if limit.scope == "fleet":
        return f"the plan takes {quantity:g} trains, but {limit.words}"
    if limit.scope == "delay":
        return f"the mean trip is delayed {quantity:.3g} minutes, but {limit.words}"
    if limit.scope == "stops":
        return f"{limit.subject} {limit.words}, and gets {trains_an_hour(quantity)}"
    if limit.scope == "balance":
        return f"the directions of {limit.subject} differ by {quantity:g}, but {limit.words}"
    return f"{limit.subject} has {trains_an_hour(quantity)}, but {limit.words}"


def clash(limits: Sequence[Limit], fleet_needed: int | None = None) -> str:
    """Why limits cannot all hold: what is needed, then what stands in the way."""
    needs = sorted((limit for limit in limits if limit.least > 0), key=lambda each: -each.least)
    obvious = needs[0].subject if len(needs) == 1 else None
    alike: dict[tuple[str, str], list[str]] = {}
    for limit in limits:
        if not limit.least > 0:
            preposition = "on" if limit.scope == "section" else "for"
            alike.setdefault((limit.words, preposition), []).append(
                "" if limit.scope == "turnback" else limit.subject
            )
    caps = [
        words if set(subjects) <= {"", obvious} else f"{words} {preposition} {_joined(subjects)}"
        for (words, preposition), subjects in alike.items()
    ]
    wants = _joined([f"{limit.subject} {limit.words}" for limit in needs])
    sentence = f"{wants}, but {_joined(caps)}" if needs and caps else wants or _joined(caps)
    if fleet_needed is not None:
        sentence += f"; the smallest fleet that meets every other limit is {fleet_needed}"
    return sentence


def _joined(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
