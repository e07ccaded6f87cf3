"""Numbers and findings in plain words, for the terminal and for reports."""

from ...models.plan.result import PlanResult

COST_LABELS = {
    "riding": "Riding",
    "waiting": "Waiting",
    "transfer": "Changing trains",
    "left_behind": "Left behind",
    "incident_delay": "Incident delay",
    "knock_on_delay": "Knock-on delay",
    "operating": "Operating",
}


def amount(value: float, like: float | None = None) -> str:
    """Whole units for large sums, and more digits for small ones. `like` sets the size."""
    size = abs(value if like is None else like)
    decimals = 0 if size >= 1000 or size == 0 else 2 if size >= 1 else 6
    return f"{value:z,.{decimals}f}"


def money(value: float, currency: str | None) -> str:
    return f"{amount(value)} {currency or ''}".rstrip()


def proof(result: PlanResult) -> str:
    if result.status == "optimal":
        return "proven optimal"
    return f"stopped at the time limit, within {result.gap:.2%} of the best"


def comparison(result: PlanResult) -> str | None:
    """The saving over today's plan, or why none can be stated."""
    current, saving = result.current, result.saving
    if current is None:
        return None
    if saving is None or current.total_cost is None:
        return f"The current plan has no finite cost: {current.no_cost_reason}."
    scope = ""
    if len(current.period_costs) < len(result.period_costs):
        scope = f" in {', '.join(current.period_costs['period'])}"
    if abs(saving) <= 1e-9 * current.total_cost:
        return f"The current plan costs the same{scope}."
    share = f" ({abs(saving) / current.total_cost:.1%})" if current.total_cost else ""
    size = money(abs(saving), result.run.settings["currency"]) + share
    if saving > 0:
        return f"It saves {size} over the current plan{scope}."
    return f"In total it costs {size} more than the current plan{scope}."
