"""The share of an atlas that is feasible, against the number of links."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .figures import axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# One for each curve. With more curves, the colours run through a scale and the legend names a few.
_MARKS = "os^vD<>ph*"


def draw_shares(ax: Axes | None, tallies: Sequence[tuple[int, int, int, str, int]], title: str) -> Axes:
    """`tallies` hold agents, links, loops, a verdict and a count.

    There is a curve for each number of agents or, if that is fixed and the loops are not, of loops.
    """
    from matplotlib import colormaps
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    ax = axes(ax)
    sizes = {tally[0] for tally in tallies}
    by_loops = len(sizes) == 1 and len({tally[2] for tally in tallies}) > 1
    curves: dict[int, dict[int, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for agents, links, loops, verdict, count in tallies:
        curves[loops if by_loops else agents][links][verdict] += count
    for place, (size, points) in enumerate(sorted(curves.items())):
        few = len(curves) <= len(_MARKS)
        colour = colormaps["tab10"](place) if few else colormaps["viridis"](0.9 * place / len(curves))
        named = few or place % (len(curves) // 5) == 0
        label = f"{size} {'loop' if by_loops else 'agent'}{'s' * (size != 1)}" if named else None
        x = sorted(points)
        least = [points[i]["feasible"] / points[i].total() for i in x]
        most = [1 - points[i]["infeasible"] / points[i].total() for i in x]
        ax.plot(x, least, marker=_MARKS[place] if few else ".", fillstyle="none", color=colour, label=label)
        if any(points[i]["unknown"] for i in x):
            ax.fill_between(x, least, most, color=colour, alpha=0.15, linewidth=0)
            ax.vlines(x, least, most, color=colour, alpha=0.5)
    if any(tally[3] == "unknown" for tally in tallies):
        ax.fill_between([], [], color="grey", alpha=0.3, label="unknown")
    if curves:
        ax.legend(fontsize="small", title=f"{sizes.pop()} agents" if by_loops else None)
    ax.set(xlabel="links", ylabel="feasible share", ylim=(-0.04, 1.04))
    ax.set_title(title, fontsize="medium", wrap=True)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return ax
