"""Polynomials on the protocol space that are positive at every protocol. `sign` and `cells` start here."""

from typing import Any

from flint import fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from .errors import require
from .hurwitz import minor, symbolic_coefficients
from .reading import index, items, polynomial, ring
from .system import Entry, System


def read_conditions(
    system: System, basis: Any, block: Any, factors: Any, conditions: Any
) -> tuple[fmpq_mpoly_ctx, list[fmpq_mpoly]]:
    """The ring of coordinates on L, and the listed minors of the Hurwitz matrices of the listed factors."""
    members = [system.member(value, "a basis matrix") for value in items(basis, "the basis")]
    size = len(system.entries)
    spanned = fmpq_mat(len(members), size, [B[entry] for B in members for entry in system.entries]).rank()
    dimension = size - system.as_columns(system.equations()).rank()
    require(spanned == len(members) == dimension, "the basis is not a basis of the protocol space")

    context = ring(dimension)
    zero = context.constant(0)
    A = {
        e: sum((B[e] * x for B, x in zip(members, context.gens(), strict=True)), zero) for e in system.entries
    }
    A = {e: x for e, x in A.items() if x != 0}
    if block is None:
        p = symbolic_coefficients(A, system.n, system.m, context)
    else:
        p = _block_coefficients(
            A, [index(v, "the block", system.n) for v in items(block, "the block")], context
        )

    listed = [
        [zero + 1, *(polynomial(c, "a factor", context) for c in items(factor, "a factor"))]
        for factor in items(factors, "the factors")
    ]
    require(sum(len(f) - 1 for f in listed) == len(p) - 1, "the factors have the wrong degree")
    product = [zero + 1]
    for f in listed:
        terms = [zero] * (len(product) + len(f) - 1)
        for i, a in enumerate(product):
            for j, b in enumerate(f):
                terms[i + j] += a * b
        product = terms
    require(product == p, "the factors do not multiply to the characteristic polynomial")

    positive = []
    for condition in items(conditions, "the conditions"):
        which, first, count = items(condition, "a condition", 3)
        f = listed[index(which, "a condition", len(listed))]
        start = index(first, "a condition", len(f))
        positive.append(minor(f, start, index(count, "a condition", len(f) - start + 1)))
    return context, positive


def _block_coefficients(
    A: dict[Entry, fmpq_mpoly], block: list[int], context: fmpq_mpoly_ctx
) -> list[fmpq_mpoly]:
    """The characteristic polynomial of a diagonal block of a block-triangular A, with no factor s."""
    place = {agent: i for i, agent in enumerate(block)}
    require(len(place) == len(block), "the block lists an agent twice")
    reached: set[int] = set()
    while more := {j for i, j in A if (i in place or i in reached) and j not in place} - reached:
        reached |= more
    require(not any(i in reached and j in place for i, j in A), "a walk leaves the block and returns")
    inside = {(place[i], place[j]): x for (i, j), x in A.items() if i in place and j in place}
    p = symbolic_coefficients(inside, len(block), len(block), context)
    while p[-1] == 0:
        p.pop()
    return p
