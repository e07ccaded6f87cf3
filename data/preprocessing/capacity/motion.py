"""How long a train takes over a stretch of track. Metres and seconds throughout."""

from dataclasses import dataclass
from math import inf, sqrt

GRADIENT_EFFECT = 0.009
"""The m/s² that one per mille takes from acceleration and adds to braking."""


@dataclass(frozen=True)
class Motion:
    """One type of train on one gradient."""

    length: float
    speed: float
    acceleration: float
    braking: float
    braking_efficiency: float

    def separation(self, factor: float) -> float:
        """The clear track that the signalling keeps ahead of it at full speed."""
        return factor * self.speed**2 / (2 * self.braking * self.braking_efficiency)

    def leave(self, distance: float, limit: float = inf) -> float:
        """From rest until it has gone `distance`."""
        top = min(self.speed, limit)
        if top**2 >= 2 * self.acceleration * distance:
            return sqrt(2 * distance / self.acceleration)
        return distance / top + top / (2 * self.acceleration)

    def enter(self, distance: float, factor: float, limit: float = inf) -> float:
        """From needing a signal clear until it rests `distance` past it; `limit` starts there."""
        v, b = self.speed, self.braking
        u = min(v, limit, sqrt(2 * b * distance))
        return self.separation(factor) / v + (v - u) ** 2 / (2 * b * v) + distance / u + u / (2 * b)

    def shunt(self, distance: float, limit: float) -> float:
        """From rest to rest."""
        ramps = 1 / (2 * self.acceleration) + 1 / (2 * self.braking)
        top = min(self.speed, limit, sqrt(distance / ramps))
        return distance / top + top * ramps

    def pass_points(self, points: float, factor: float, limit: float) -> float:
        """From needing the points until its tail has cleared them, without stopping."""
        v, u = self.speed, min(self.speed, limit)
        slowing = (v - u) ** 2 / (2 * self.braking * v)
        return self.separation(factor) / v + slowing + (self.length + points) / u

    def lost_at_points(self, points: float, limit: float) -> float:
        """What slowing for the points adds to a run at full speed."""
        v, u = self.speed, min(self.speed, limit)
        ramps = (v - u) ** 2 / (2 * v) * (1 / self.acceleration + 1 / self.braking)
        return ramps + (self.length + points) * (1 / u - 1 / v)
