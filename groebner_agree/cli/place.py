"""`groebner-agree place`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from . import output
from .inputs import ProblemInput, problem_options

if TYPE_CHECKING:
    from ..model.certificate import Certificate
    from ..synthesis.placement import Placement

_EXAMPLES = """\b
Examples:
  groebner-agree place path:3 --average --poles -1,-3
  groebner-agree place ring:4 --average --poles -1,-2+-1i --certificate proof.json
  groebner-agree place cycle:3 --directed --average --polynomial 1,3,3
  groebner-agree place cycle:3 --directed --average --relations

\b
Exit status: 0 feasible, 1 infeasible, 2 bad input, 3 unknown, 4 internal error.
With --relations: 0 if none is missing, 3 if some may be.
"""


@click.command("place", epilog=_EXAMPLES)
@problem_options
@click.option("--poles", metavar="LIST", help="The n - k stable poles, such as -1,-1/2,-2+-3i (a pair).")
@click.option("--polynomial", metavar="LIST", help="Or their polynomial: 1,3,3 is s^2 + 3s + 3.")
@click.option("--relations", is_flag=True, help="Or print the equations that all reachable poles obey.")
@output.certificate_option
@output.json_option
@output.timeout_option
@output.seed_option
def command(
    given: ProblemInput,
    poles: str | None,
    polynomial: str | None,
    relations: bool,
    certificate: str | None,
    as_json: bool,
    timeout: float,
    seed: int,
) -> None:
    """Find a protocol on GRAPH with given poles, or prove that none has them."""
    if (poles is not None) + (polynomial is not None) + relations != 1:
        raise click.UsageError("Give one of --poles, --polynomial and --relations, as in --poles -1,-2+-3i.")
    if not as_json:
        output.say(given.reading)
    if relations:
        _relations(given, certificate, as_json, timeout)
        return
    from ..synthesis.placement import place

    with output.stage_display() as progress:
        wanted = poles if polynomial is None else _polynomial(polynomial)
        result = place(given.problem, wanted, timeout=timeout, seed=seed, progress=progress)
    if not as_json:
        _say(result)
    _finish(given, result.certificate, certificate, _fields(result) if as_json else None)
    output.exit_with(result.verdict)


def _polynomial(text: str) -> Any:
    from flint import fmpq_poly

    from ..model.numbers import exact_number

    return fmpq_poly([exact_number(x, f"Coefficient {i}") for i, x in enumerate(text.split(","), 1)][::-1])


def _say(result: Placement) -> None:
    from ..model.matrices import to_float
    from ..synthesis.placement import exactness, rational_matrix, wanted_poles

    output.say(f"wanted: {wanted_poles(result)}")
    output.say_verdict(result.verdict, result.reason)
    if result.certificate is None:
        return
    if (A := rational_matrix(result)) is not None:
        names = [str(agent) for agent in result.problem.agents]
        rounded = [[f"{to_float(x):.6g}" for x in row] for row in A.tolist()]
        if not (
            (
                result.certificate.kind == "rational"
                and output.say_matrix("A (a row hears its columns):", A, names)
            )
            or output.say_matrix("A, to six digits (a row hears its columns):", _Cells(rounded), names)
        ):
            output.say("A is too large to show here; --json and --certificate hold it.")
        output.say(f"A is {exactness(result)}")
    output.say(f"proof: {result.certificate.kind}, accepted by the checker")


class _Cells(list[list[str]]):
    """Rows of text that print as a matrix does."""

    def tolist(self) -> list[list[str]]:
        return self


def _fields(result: Placement) -> dict[str, Any]:
    from ..model.encoding import dense
    from ..model.matrices import to_float
    from ..synthesis.placement import coefficients_of, proved_distance, rational_matrix

    kind = None if result.certificate is None else result.certificate.kind
    A, distance = rational_matrix(result), proved_distance(result)
    if kind == "algebraic" and result.A is not None:
        exact = [[str(x) for x in row] for row in result.A.tolist()]
    else:
        exact = None if A is None else dense(A)
    floats = None if A is None else [[to_float(x) for x in row] for row in A.tolist()]
    return {
        "verdict": result.verdict,
        "reason": result.reason,
        "kind": kind,
        "complex_solutions": result.complex_solutions,
        "polynomial": coefficients_of(result),
        "agents": [str(agent) for agent in result.problem.agents],
        "A": exact,
        "A_float": floats if floats and all(abs(x) < 1e308 for row in floats for x in row) else None,
        "distance": None if distance is None else str(distance),
    }


def _relations(given: ProblemInput, path: str | None, as_json: bool, timeout: float) -> None:
    from ..synthesis.relations import spectral_relations

    with output.stage_display() as progress:
        result = spectral_relations(given.problem, timeout=timeout, progress=progress)
    fields = None
    if as_json:
        listed = [str(f) for f in result.relations]
        fields = {
            "verdict": None,
            "reason": result.reason,
            "relations": listed,
            "completeness": result.completeness,
        }
    else:
        k, m = given.problem.k, given.problem.n - given.problem.k
        output.say(f"det(sI − A) = sᵏ(sᵐ + p₁sᵐ⁻¹ + … + pₘ), with k = {k} and m = {m}")
        output.say(str(result))
    _finish(given, result.certificate, path, fields)
    if result.completeness == "unknown":
        output.exit_with("unknown")


def _finish(
    given: ProblemInput, proof: Certificate | None, path: str | None, fields: dict[str, Any] | None
) -> None:
    """Save the certificate if that was asked, and say so; or print the JSON object of these fields."""
    saved = None
    if path is not None and proof is not None:
        proof.save(saved := path)
    if fields is not None:
        output.say_json({**fields, "input": given.summary, "certificate": saved})
    elif path is not None:
        output.say(
            f"certificate written to {saved}" if saved else "no certificate written: nothing was proved"
        )
