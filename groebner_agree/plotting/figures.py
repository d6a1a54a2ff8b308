"""Axes to draw on, and figures as bytes."""

from __future__ import annotations

import decimal
import io
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMATS = ("png", "pdf", "svg", "eps", "jpg", "jpeg", "webp")


def axes(ax: Axes | None) -> Axes:
    """The given axes, or those of a new pyplot figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def panels(count: int = 1) -> tuple[Figure, list[Axes]]:
    """A figure with a row of axes that pyplot knows nothing of, so it needs no display."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4 if count == 1 else 5.2 * count, 4.4), layout="constrained")
    return figure, [figure.add_subplot(1, count, place + 1) for place in range(count)]


def plain(text: object) -> str:
    """A user's text, short, and such that matplotlib reads no mathematics in it."""
    shown = "".join(c if c.isprintable() else "?" for c in str(text))
    return (shown if len(shown) <= 24 else shown[:23] + "…").replace("$", r"\$")


def proved(figure: float, discrete: bool) -> str:
    """A label for a rate, rounded down to six digits, or for a factor, rounded up.

    >>> proved(2 / 3, discrete=False), proved(1 / 3, discrete=True)
    ('proved rate 0.666666', 'proved factor 0.333334')
    """
    six_digits = decimal.Context(prec=6, rounding=decimal.ROUND_CEILING if discrete else decimal.ROUND_FLOOR)
    return f"proved {'factor' if discrete else 'rate'} {float(six_digits.create_decimal(str(figure))):.6g}"


def rendered(figure: Figure, extension: str) -> bytes:
    """The content of a file of one of the FORMATS."""
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format=extension, dpi=150)
    return buffer.getvalue()
