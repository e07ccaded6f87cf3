"""What one upgrade gains, without mistaking the noise of two estimates for a gain or a loss."""

from collections.abc import Callable

from ...data.arrays import Floats
from ...data.network.types import Upgrade
from ...data.network.variant import Variant
from ...models.network.needs import Chance
from ...models.network.questions import Question


def upgrade_gain(
    now: Variant,
    question: Question,
    upgrade: Upgrade,
    base: Chance,
    importance: Floats | None,
    evaluate: Callable[[], Chance],
) -> tuple[float, Chance]:
    """The gain, and the chance afterwards. `importance` is by link, if `base` is an estimate."""
    retimed = question.needs_minutes and upgrade.minutes
    if importance is not None and len(upgrade.links) == 1 and not (retimed or upgrade.routes):
        # Reliability is linear in that of any one link, and the slope is its importance.
        (link,) = upgrade.links
        mended = now.graph.link_failure[link] - now.upgraded([upgrade]).graph.link_failure[link]
        gain = min(max(float(mended * importance[link]), -base.reliability), base.unreliability)
        return gain, Chance(base.reliability + gain, base.unreliability - gain, (0.0, 1.0))
    found = evaluate()
    gain = base.unreliability - found.unreliability
    if gain < 0 and _span(found)[1] >= _span(base)[0] and not (found.exact and base.exact):
        return 0.0, found
    return gain * (abs(gain) > 1e-12 * base.unreliability), found


def _span(chance: Chance) -> tuple[float, float]:
    return chance.interval or (chance.reliability, chance.reliability)
