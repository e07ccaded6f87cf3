"""The headway of each turnback layout, from how long a train holds its tracks and points."""

from dataclasses import dataclass

from .motion import Motion


@dataclass(frozen=True)
class Site:
    """A station's signalling and points. Metres and seconds."""

    dwell: float
    offset: float
    separation: float
    route_setting: float
    """Interlocking and reaction."""
    reversing: float
    points: float
    points_speed: float


def turnback_seconds(layout: str, site: Site, inward: Motion, outward: Motion) -> float:
    """`inward` is the train as it arrives, and `outward` as it leaves."""
    r, limit = site.route_setting, site.points_speed
    platform = inward.length + site.offset
    reach = platform + site.points
    if layout.startswith("front"):
        stand = max(site.dwell, site.reversing)
        straight_in, straight_out = inward.enter(reach, site.separation), outward.leave(reach)
        crossing_in = inward.enter(reach, site.separation, limit)
        crossing_out = outward.leave(reach, limit)
        far_platform = crossing_in + stand + straight_out + r
        if layout == "front_one_track":
            return far_platform
        near_platform = straight_in + stand + crossing_out + r
        crossover = crossing_in + crossing_out + max(straight_in, straight_out) + 3 * r
        return max(far_platform, near_platform, crossover) / 2
    shunt_in, shunt_out = inward.shunt(reach, limit), outward.shunt(reach, limit)
    clear = outward.leave(reach, limit)
    arrival = inward.enter(platform, site.separation) + inward.leave(platform, limit)
    platforms = max(arrival, shunt_out + outward.leave(platform)) + site.dwell + r
    if layout == "centre_siding":
        return max(platforms, shunt_in + site.reversing + shunt_out + r)
    siding = shunt_in + site.reversing + clear + r
    if layout == "rear_one_track":
        return max(platforms, siding)
    crossover = shunt_in + clear + max(shunt_in, clear) + 3 * r
    return max(platforms, siding / 2, crossover / 2)
