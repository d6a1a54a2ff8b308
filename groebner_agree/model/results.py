"""Verdicts, and the result of a check."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, NoReturn

from ..checker import linear, reading
from .certificate import Certificate
from .matrices import to_sympy
from .problem import Problem

if TYPE_CHECKING:
    import sympy
    from flint import fmpq_mat


class Verdict(StrEnum):
    """An answer. `FEASIBLE` and `INFEASIBLE` are proved; `UNKNOWN` claims nothing."""

    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class NoTruthValue:
    """A base for answers with three outcomes, which `if answer:` would reduce to two."""

    def __bool__(self) -> NoReturn:
        raise TypeError('A result is neither true nor false. Compare its verdict: `.verdict == "feasible"`.')


@dataclass(frozen=True)
class Result(NoTruthValue):
    """What `check` found: a `verdict`, a one-sentence `reason`, and a `certificate` unless unknown.

    `blocking` holds the agents that the proof of infeasibility singles out, if it does.
    """

    verdict: Verdict
    reason: str
    problem: Problem = field(repr=False)
    certificate: Certificate | None = field(default=None, repr=False)
    blocking: tuple[Hashable, ...] = field(default=(), repr=False)

    @cached_property
    def A(self) -> sympy.ImmutableMatrix | None:
        """An exact protocol, with rows and columns in the order of `problem.agents`, or None."""
        if self.verdict != Verdict.FEASIBLE or self.certificate is None:
            return None
        return to_sympy(certified_matrix(self.certificate))

    def __str__(self) -> str:
        return f"{self.verdict}: {self.reason}"


def certified_matrix(certificate: Certificate, member: str = "A") -> fmpq_mat:
    """The sparse n × n matrix that a proof holds under the name `member`."""
    document = certificate.to_dict()
    n = len(document["problem"]["agents"])
    return linear.matrix(reading.sparse(document["proof"][member], member, n, n), n, n)
