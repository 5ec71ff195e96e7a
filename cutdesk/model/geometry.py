"""Rectangles on a sheet. `x` runs along its length and `y` along its width."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from cutdesk.model.numbers import ZERO, exactly, plain

Axis = Literal["x", "y"]
AXES: tuple[Axis, Axis] = ("x", "y")

# Fields of a file's record that this version does not know, kept so that saving loses nothing.
Extra = tuple[tuple[str, Any], ...]

# (x0, y0, x1, y1): index k is the low edge on axis k, and k + 2 the high one.
Edges = tuple[Decimal, Decimal, Decimal, Decimal]


@dataclass(frozen=True, slots=True)
class Rect:
    x: Decimal
    y: Decimal
    length: Decimal
    width: Decimal
    extra: Extra = field(default=(), compare=False, repr=False)

    @classmethod
    def between(cls, x0: Decimal, y0: Decimal, x1: Decimal, y1: Decimal) -> "Rect":
        return cls(x0, y0, x1 - x0, y1 - y0)

    @property
    def right(self) -> Decimal:
        return self.x + self.length

    @property
    def top(self) -> Decimal:
        return self.y + self.width

    @property
    def edges(self) -> Edges:
        return self.x, self.y, self.x + self.length, self.y + self.width

    @property
    def area(self) -> Decimal:
        with exactly():
            return self.length * self.width

    def contains(self, other: "Rect") -> bool:
        return (
            self.x <= other.x
            and self.y <= other.y
            and other.right <= self.right
            and other.top <= self.top
        )

    def overlaps(self, other: "Rect", gap: Decimal = ZERO) -> bool:
        """Whether the two come closer than `gap` on both axes. Touching is no overlap."""
        return (
            self.x < other.right + gap
            and other.x < self.right + gap
            and self.y < other.top + gap
            and other.y < self.top + gap
        )

    def __str__(self) -> str:
        return f"{plain(self.length)} × {plain(self.width)} at ({plain(self.x)}, {plain(self.y)})"


def grown(rect: Rect, margin: Decimal) -> Edges:
    return rect.x - margin, rect.y - margin, rect.right + margin, rect.top + margin
