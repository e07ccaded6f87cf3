"""Limits put into sentences."""

from collections.abc import Sequence

from .limits import Limit, trains_an_hour


def breach(limit: Limit, quantity: float) -> str:
    """How a given plan breaks one limit."""
    if limit.scope == "fleet":
        return f"the plan takes {quantity:g} trains, but {limit.words}"
    if limit.scope == "balance":
        return f"the directions of {limit.subject} differ by {quantity:g}, but {limit.words}"
    return f"{limit.subject} has {trains_an_hour(quantity)}, but {limit.words}"


def clash(limits: Sequence[Limit], fleet_needed: int | None = None) -> str:
    """Why limits cannot all hold: what is needed, then what stands in the way."""
    needs = [limit for limit in limits if limit.least > 0]
    obvious = needs[0].subject if len(needs) == 1 else None
    caps = [_cap(limit, obvious) for limit in limits if not limit.least > 0]
    wants = _joined([f"{limit.subject} {limit.words}" for limit in needs])
    sentence = f"{wants}, but {_joined(caps)}" if needs else _joined(caps)
    if fleet_needed is not None:
        sentence += f"; the smallest fleet that meets every other limit is {fleet_needed}"
    return sentence


def _cap(limit: Limit, obvious: str | None) -> str:
    if not limit.subject or limit.subject == obvious:
        return limit.words
    return f"{limit.words} {'on' if limit.scope == 'section' else 'for'} {limit.subject}"


def _joined(parts: Sequence[str]) -> str:
    return (
        parts[0]
        if len(parts) == 1
        else " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
    )
