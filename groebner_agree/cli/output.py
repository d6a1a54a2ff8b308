"""What the commands share: common options, safe printing, progress and exit status."""

from __future__ import annotations

import json
import shutil
import sys
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NoReturn

import click

if TYPE_CHECKING:
    from flint import fmpq_mat

_STATUS = {"feasible": 0, "infeasible": 1, "unknown": 3}
_COLOUR = {"feasible": "green", "infeasible": "red", "unknown": "yellow"}

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
seed_option = click.option(
    "--seed", type=click.IntRange(0), default=0, help="Seed of the search (default 0)."
)
timeout_option = click.option(
    "--timeout", type=float, default=60.0, metavar="SECONDS", help="Stop after this long (default 60)."
)
certificate_option = click.option(
    "--certificate", type=click.Path(dir_okay=False), metavar="FILE", help="Write the proof to FILE."
)


def printable(text: str) -> str:
    """Text with its control characters escaped, so that a name from a file cannot drive the terminal."""
    return "".join(
        ascii(c)[1:-1] if c != "\n" and unicodedata.category(c) in ("Cc", "Cs") else c for c in text
    )


def say(text: str = "") -> None:
    """Print a line of plain text."""
    click.echo(printable(text))


def say_verdict(verdict: str, reason: str) -> None:
    """Print a verdict and its reason."""
    click.echo(f"{click.style(verdict, fg=_COLOUR[verdict], bold=True)}: {printable(reason)}")


def say_matrix(title: str, X: fmpq_mat, names: Sequence[str]) -> bool:
    """Print a square matrix with the agents' names, if it is small enough to read. Return whether it was."""
    if len(names) > 12:
        return False
    names = [name.replace("\n", "\\n") for name in names]
    table = [["", *names], *([name, *map(str, row)] for name, row in zip(names, X.tolist(), strict=True))]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    if sum(widths) + 2 * len(widths) > (shutil.get_terminal_size().columns if sys.stdout.isatty() else 160):
        return False
    say(title)
    for row in table:
        say("  " + "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)))
    return True


def say_json(value: dict[str, Any]) -> None:
    """Print the one object of a --json run."""
    click.echo(json.dumps(value, allow_nan=False))


def exit_with(verdict: str) -> NoReturn:
    """End the command with the status of a verdict."""
    raise click.exceptions.Exit(_STATUS[verdict])


@contextmanager
def stage_display() -> Iterator[Callable[[str], None] | None]:
    """A `progress` callback that shows the current stage on a terminal; None when there is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as display:
        task = display.add_task("starting", total=None)
        yield lambda stage: display.update(task, description=printable(stage))
