"""Ground that is level, or rises along x by stairs or a ramp to a landing and comes down again."""

import math
from dataclasses import dataclass

START = 0.8  # m, where the rise begins
LANDING = 1.5  # m
TREAD = 0.3  # m
HALF_WIDTH = 5.0  # m

Box = tuple[list[float], list[float], float]  # centre, half sizes, pitch


@dataclass(frozen=True)
class Terrain:
    kind: str = "level"  # or stairs, or ramp
    slope: float = 0.0  # rise over run
    length: float = 0.0  # m, of the way up; for stairs, a whole number of treads

    @property
    def middle(self) -> float:
        return START + self.length + LANDING / 2

    def _along(self, x: float) -> float:
        """How far x is from the nearer foot of the hill, inwards."""
        return self.middle - START - abs(x - self.middle)

    def mean_height(self, x: float) -> float:
        """The height with the stairs smoothed to a ramp."""
        ahead = TREAD / 2 if self.kind == "stairs" else 0
        return self.slope * min(max(self._along(x) + ahead, 0), self.length)

    def height(self, x: float) -> float:
        if self.kind != "stairs":
            return self.mean_height(x)
        return self.slope * min(max(math.ceil(self._along(x) / TREAD) * TREAD, 0), self.length)

    def pitch(self, x: float, reach: float) -> float:
        """The pitch of a body that lies on the ground from x - reach to x + reach."""
        return math.atan2(self.mean_height(x - reach) - self.mean_height(x + reach), 2 * reach)

    def foothold(self, x: float, margin: float) -> float:
        """The nearest x that is `margin` clear of a stair's edge."""
        along = self._along(x)
        if self.kind != "stairs" or not -margin < along < self.length - TREAD + margin:
            return x
        on_tread = along % TREAD
        shift = min(max(on_tread, margin), TREAD - margin) - on_tread
        return x + (shift if x < self.middle else -shift)

    def boxes(self) -> list[Box]:
        """What stands on the floor. Each box is 2 m thick."""

        def slab(along: float, top: float) -> Box:
            return [self.middle, 0, top - 1], [self.middle - START - along, HALF_WIDTH, 1], 0

        if self.kind == "level":
            return []
        if self.kind == "stairs":
            steps = range(round(self.length / TREAD))
            return [slab(step * TREAD, (step + 1) * TREAD * self.slope) for step in steps]
        angle, top = math.atan(self.slope), self.slope * self.length
        offset = (LANDING + self.length) / 2 - math.sin(angle)
        size = [math.hypot(self.length, top) / 2, HALF_WIDTH, 1]
        return [slab(self.length, top)] + [
            ([self.middle + side * offset, 0, top / 2 - math.cos(angle)], size, side * angle)
            for side in (-1, 1)
        ]
