"""A table of links with their costs."""

from flint import fmpq

from ..model.numbers import exact_number, quoted
from .frames import numeric
from .matrices import Spelling
from .sheets import plain_numbers, split_text
from .source import open_source


def read_costs(path: str, spelling: Spelling) -> dict[tuple[str, str], fmpq]:
    """The rows `u v cost` of a text file, with or without a header, by the names as they are written."""
    source = open_source(path, spelling.encoding)
    sheet = split_text(source, source.text())
    if len(sheet.rows[0]) == 3 and not numeric(sheet.rows[0][2]):
        sheet = sheet.after(1)
    for line, row in zip(sheet.lines, sheet.rows, strict=True):
        if len(row) != 3:
            raise source.error(f"a row must hold two agents and a cost, not {len(row)} cells.", line)
    values = plain_numbers(sheet, [row[2:] for row in sheet.rows], spelling.decimal)
    costs: dict[tuple[str, str], fmpq] = {}
    for line, (u, v, _), (value,) in zip(sheet.lines, sheet.rows, values, strict=True):
        cost = exact_number(value, f"{source.name}, line {line}: the cost")
        if costs.setdefault((u, v), cost) != cost:
            raise source.error(
                f"the link from {quoted(u)} to {quoted(v)} has a second, different cost.", line
            )
    if not costs:
        raise source.error("it holds no costs.")
    return costs
