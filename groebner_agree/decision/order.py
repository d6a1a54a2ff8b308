"""The order of the stages, cheapest first. Every budget is a count, so a seed fixes the certificate."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from ..algebra.space import ProtocolSpace
from ..model.certificate import Certificate, certify
from ..model.instance import Instance
from .classical import complement_stage, laplacian_stage
from .finding import Finding
from .rank import local_stage, rank_stage
from .worker import report


@dataclass(frozen=True)
class Outcome:
    """A verdict with its checked certificate, or `unknown` with none. `blocking` holds row numbers."""

    verdict: str
    reason: str
    certificate: Certificate | None = None
    blocking: tuple[int, ...] = ()


def conclude(instance: Instance, findings: Iterator[Finding | None]) -> Outcome | None:
    """The first finding, once the checker has accepted it."""
    found = next(filter(None, findings), None)
    if found is None:
        return None
    report("checking the proof")
    certificate = certify(instance.statement(), found.verdict, found.proof)
    return Outcome(found.verdict, found.reason, certificate, found.blocking)


def is_light(instance: Instance) -> bool:
    """Whether the quick stages take so little time that they need no process of their own."""
    equations = 2 * instance.n * instance.k
    if instance.n > 64 or equations > 250:
        return False
    bits = max((x.bit_length() for x in instance.M.entries() + instance.N.entries()), default=0)
    return bool(equations * bits <= 8000)


def quick(instance: Instance, seed: int) -> Iterator[Finding | None]:
    """The stages whose work is bounded by a small polynomial. They settle nearly every problem."""
    space = ProtocolSpace(instance)
    report("trying the closed forms")
    yield local_stage(space)
    yield complement_stage(space)
    yield laplacian_stage(space)
    report("looking for a bottleneck")
    yield rank_stage(space)

    from .search import Search

    report("searching for a protocol")
    search = Search(space, seed)
    yield search.attempt(search.projected)
    if instance.n <= 12:
        yield search.attempt(partial(search.descent, 4, 100))


def thorough(instance: Instance, seed: int) -> Iterator[Finding | None]:
    """The stages that may run for ever."""
    from .search import Search

    search = Search(ProtocolSpace(instance), seed + 1)
    yield search.attempt(partial(search.descent, 10, 1000))
