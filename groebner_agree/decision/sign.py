"""`sign` proofs: conditions whose product is minus a square, or a condition that is zero."""

import random

from flint import fmpq

from ..algebra.spectrum import Condition, Spectrum
from ..checker.projection import Table
from ..model import encoding
from .finding import Finding


def sign_stage(spectrum: Spectrum, budget: int) -> Finding | None:
    """Look for such a product among the conditions that cost at most `budget` to expand."""
    conditions = [c for c in spectrum.conditions() if spectrum.expansion_cost(c) <= budget]
    # Such a product is negative at every point, so signs at random points show whether to expand at all.
    rng = random.Random(0)
    negative = [0] * len(conditions)
    nonzero = [False] * len(conditions)
    points = 40 + 2 * min(len(conditions), 40)
    for _ in range(points):
        point = [
            fmpq(rng.choice((-1, 1)) * rng.randint(2**8, 2 ** rng.randint(9, 24))) for _ in spectrum.basis
        ]
        for c, value in enumerate(spectrum.values(point, conditions)):
            negative[c] = 2 * negative[c] + (value < 0)
            nonzero[c] |= value != 0
    for condition, seen in zip(conditions, nonzero, strict=True):
        if not seen and spectrum.expanded(condition) == 0:
            return _finding(spectrum, [condition])
    if _subset_with_sum(negative, 2**points - 1) is None:
        return None

    # Each condition as bits: its sign, then the irreducible factors that divide it an odd number of times.
    table = Table()
    parities: list[int] = []
    for condition in conditions:
        constant, odd = table.odd_part(spectrum.expanded(condition))
        parities.append((constant < 0) + sum(2 << g for g in odd))
        if (chosen := _subset_with_sum(parities, 1)) is not None:
            return _finding(spectrum, [conditions[c] for c in chosen])
    return None


def _subset_with_sum(vectors: list[int], target: int) -> list[int] | None:
    """Positions of bit vectors whose exclusive or is `target`, by elimination over GF(2)."""
    pivots: dict[int, tuple[int, int]] = {}
    for position, vector in enumerate([*vectors, target]):
        used = 1 << position
        while vector.bit_length() in pivots:
            other, other_used = pivots[vector.bit_length()]
            vector, used = vector ^ other, used ^ other_used
        if vector:
            pivots[vector.bit_length()] = vector, used
    return None if vector else [position for position in range(len(vectors)) if used >> position & 1]


def _finding(spectrum: Spectrum, chosen: list[Condition]) -> Finding:
    product = root = spectrum.context.constant(1)
    for condition in chosen:
        product *= spectrum.expanded(condition)
    scale, factors = product.factor_squarefree()
    for f, power in factors:
        root *= f ** (power // 2)
    proof = {
        "kind": "sign",
        **spectrum.encoded(chosen),
        "scale": str(scale),
        "root": encoding.polynomial(root),
    }
    names = [_name(spectrum, condition) for condition in chosen]
    if len(names) == 1:
        claim = f"{names[0]} positive, but it is {'zero' if scale == 0 else 'minus a square'}"
    else:
        claim = f"{', '.join(names[:-1])} and {names[-1]} positive, but their product is minus a square"
    block = tuple(spectrum.block or ())
    where = f"among agents {spectrum.instance.listed(block)}, " if block else ""
    return Finding(proof, f"{where}stability needs {claim} for every A with AW = WA = 0.", block)


def _name(spectrum: Spectrum, condition: Condition) -> str:
    f, start, size = condition
    name = (
        f"p{start}"
        if size == 1
        else f"Δ{size}"
        if start == 1
        else f"the minor on p{start}…p{start + size - 1}"
    )
    return name if len(spectrum.factors) == 1 else f"{name} of factor {f + 1}"
