"""Arbitrary weights (Definition 3.3(ii) of the paper): has every projection of rank k a protocol?"""

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from flint import fmpq_mat

from ..algebra.space import ProtocolSpace
from ..checker.survey import misses_one_line
from ..decision import order
from ..decision.checking import decide
from ..decision.finding import Finding
from ..decision.limits import Deadline, Progress, Stopped, run_limited
from ..decision.order import Outcome
from ..decision.rank import local_stage, rank_stage
from ..decision.worker import report
from ..model.certificate import certify
from ..model.encoding import dense
from ..model.instance import Entry, Instance
from .counterexamples import candidates, diagonal

QUESTION = "arbitrary-weights"

_LIGHT_AGENTS = 8  # up to here each step of the search takes milliseconds, and needs no child process
_RANK_TRIES = 1500
_SEARCH_TRIES = 300


def graph_statement(question: str, instance: Instance) -> dict[str, Any]:
    """The `problem` member of a certificate about all the weights of the instance's rank."""
    agents = list(instance.names)
    return {"question": question, "agents": agents, "pattern": instance.pattern, "k": str(instance.k)}


def decide_arbitrary(
    names: Sequence[str],
    entries: Iterable[Entry],
    k: int,
    deadline: Deadline,
    seed: int = 0,
    progress: Progress | None = None,
) -> Outcome:
    """`feasible` if a lemma covers every W of rank k, `infeasible` with one W that fails, or `unknown`.

    >>> path = [(0, 0), (0, 1), (1, 0), (1, 1), (1, 2), (2, 1), (2, 2)]
    >>> decide_arbitrary("abc", path, 1, Deadline(10)).certificate.kind
    'counterexample'
    """
    n = len(names)
    base = Instance.of(names, entries, diagonal(n, set(range(k))))
    if k in (0, n):
        return _lifted(base, decide(base, deadline, seed, progress))
    if misses_one_line(n, list(base.entries), k):
        certificate = certify(graph_statement(QUESTION, base), "feasible", {"kind": "one-line"})
        reason = f"fewer than n − k = {n - k} entries are missing, all in one row or column."
        return Outcome("feasible", reason, certificate)
    try:
        if n > _LIGHT_AGENTS:
            found, doubtful = run_limited(_search, (base, seed, Deadline(None)), deadline, progress)
        else:
            found, doubtful = _search(base, seed, deadline)
    except Stopped as stop:
        return Outcome("unknown", f"{stop}, with no counterexample found, and no lemma covers this graph.")
    if found is not None:
        return found
    for instance in doubtful:
        if (outcome := decide(instance, deadline, seed, progress)).verdict == "infeasible":
            return _lifted(instance, outcome)
    return Outcome("unknown", "no counterexample was found, and no lemma covers this graph.")


def _search(base: Instance, seed: int, deadline: Deadline) -> tuple[Outcome | None, list[Instance]]:
    """A counterexample, or else the instances that the quick stages left open."""
    report("looking for weights with no protocol")
    seen = []
    for instance in _distinct(base, seed):
        _keep(deadline)
        space = ProtocolSpace(instance)
        if found := local_stage(space) or rank_stage(space):
            return _refuted(instance, found), []
        seen.append(instance)
    doubtful = []
    for instance in seen[:_SEARCH_TRIES]:
        _keep(deadline)
        found = next(filter(None, order.quick(instance, seed)), None)
        if found is None:
            doubtful.append(instance)
        elif found.verdict == "infeasible":
            return _refuted(instance, found), []
    return None, doubtful


def _keep(deadline: Deadline) -> None:
    if not deadline.remaining:
        raise Stopped(f"the time limit of {deadline.seconds:g} s passed")


def _distinct(base: Instance, seed: int) -> Iterator[Instance]:
    seen = set()
    for W in islice(candidates(base.n, base.entries, base.k, random.Random(seed)), _RANK_TRIES):
        if (key := tuple(map(str, W.entries()))) not in seen:
            seen.add(key)
            yield Instance.of(base.names, base.entries, W)


def _refuted(instance: Instance, found: Finding) -> Outcome:
    return _about_all(instance, found.verdict, found.proof, found.reason)


def _lifted(instance: Instance, outcome: Outcome) -> Outcome:
    if outcome.certificate is None:
        return outcome
    return _about_all(instance, outcome.verdict, outcome.certificate.to_dict()["proof"], outcome.reason)


def _about_all(instance: Instance, verdict: str, inner: Any, reason: str) -> Outcome:
    W: fmpq_mat = instance.W
    proof = {"kind": "example" if verdict == "feasible" else "counterexample", "W": dense(W), "proof": inner}
    return Outcome(verdict, reason, certify(graph_statement(QUESTION, instance), verdict, proof))
