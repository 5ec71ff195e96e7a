"""Exact decimals: their arithmetic, their units and how they are written."""

from contextlib import AbstractContextManager
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from typing import Literal

Unit = Literal["mm", "cm", "m", "in"]

ZERO = Decimal(0)
MILLIMETRES: dict[Unit, Decimal] = {
    "mm": Decimal(1),
    "cm": Decimal(10),
    "m": Decimal(1000),
    "in": Decimal("25.4"),
}
FINEST_FRACTION = 64


def exactly() -> AbstractContextManager[Context]:
    """A context wide enough that areas, costs and their totals are never rounded."""
    return localcontext(prec=120)


def plain(number: Decimal) -> str:
    """Write a number with no exponent and no trailing zeros."""
    text = format(number, "f") if number else "0"
    return text.rstrip("0").rstrip(".") if "." in text else text


def decimals_of(number: Decimal) -> int:
    return len(plain(number).partition(".")[2])


def format_size(size: Decimal, unit: Unit) -> str:
    """Write a size as a planner would, never rounded: inches as a reduced fraction if one fits."""
    fraction = Fraction(size)
    if unit != "in" or size < 0 or fraction.denominator == 1:
        return plain(size)
    if FINEST_FRACTION % fraction.denominator:
        return plain(size)
    whole, part = divmod(fraction, 1)
    return f"{whole} {part}" if whole else str(part)


def format_sizes(length: Decimal, width: Decimal, unit: Unit) -> str:
    return f"{format_size(length, unit)} × {format_size(width, unit)}"
