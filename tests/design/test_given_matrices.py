"""analyze, complete_protocol, safe_step, simulate and compare_cost."""

import networkx as nx
import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import groebner_agree as ga

OBLIQUE = ga.projection([[1, 0], [1, 1], [1, 2], [1, 5]], [[1, 2], [0, 1], [3, 1], [1, 1]])
SPIRAL = ga.complete_protocol(OBLIQUE, [[-1, 5], [-5, -1]])


def floats(X):
    return np.array(X, dtype=float)


def test_algorithm_1_has_the_spectrum_of_b_and_the_limit_w():
    assert set(SPIRAL.eigenvals()) == {0, -1 + 5 * sympy.I, -1 - 5 * sympy.I}
    assert np.allclose(expm(40 * floats(SPIRAL)), floats(OBLIQUE))
    assert ga.complete_protocol(OBLIQUE) == OBLIQUE - sympy.eye(4)
    assert ga.complete_protocol(sympy.eye(2)) == sympy.zeros(2)
    U, B = sympy.Matrix([[1, 1], [-1, 1], [0, -2]]), sympy.Matrix([[-1, 1], [0, -2]])
    assert ga.complete_protocol(ga.average(3), B, basis=U) * U == U * B


@pytest.mark.parametrize(
    ("B", "basis", "why"),
    [
        ([[0, 1], [-1, 0]], None, "Hurwitz"),
        ([[-1]], None, "2 × 2"),
        (None, [[1, 0], [0, 1], [0, 0]], "basis"),
    ],
)
def test_algorithm_1_refuses(B, basis, why):
    with pytest.raises(ga.InputError, match=why):
        ga.complete_protocol(ga.average(3), B, basis=basis)


def test_analyze_inverts_algorithm_1():
    found = ga.analyze(SPIRAL)
    assert (found.W, found.matrix, found.factor, found.notes) == (OBLIQUE, SPIRAL, None, ())
    assert 0.9999 < found.rate < 1
    assert ga.verify(found.certificate) == "feasible"
    stepped = ga.analyze(sympy.eye(4) + SPIRAL / 26, discrete=True)
    assert stepped.W == OBLIQUE
    assert 0 < stepped.factor - abs(25 + 5j) / 26 < 1e-5


@pytest.mark.parametrize(
    ("A", "discrete", "why"),
    [
        ([[0, 1], [0, 0]], False, "drift"),
        ([[0, 1], [-1, 0]], False, "real part"),
        ([[1e-30]], False, "real part"),
        ([[0, 1], [1, 0]], True, "modulus"),
    ],
)
def test_what_is_no_protocol_is_proved_so_and_can_still_be_run(A, discrete, why):
    found = ga.analyze(A, discrete=discrete)
    assert (found.verdict, found.W, found.rate) == ("infeasible", None, None)
    assert why in found.reason
    assert ga.verify(found.certificate) == "infeasible"
    run = ga.simulate(found, [1] * len(A), until=3)
    assert run.limit is None
    assert np.allclose(
        run.states[-1], (np.linalg.matrix_power(A, 3) if discrete else expm(3 * floats(A))).sum(1)
    )


def test_analyze_against_a_problem():
    problem = ga.Problem(nx.path_graph("abc"), ga.average(3))
    assert ga.analyze([[-1, 1, 0], [1, -2, 1], [0, 1, -1]], problem).rate == 1
    for A, why in (
        (ga.average(3) - sympy.eye(3), '"a" hear "c"'),
        ([[-1, 1, 0], [2, -3, 1], [0, 1, -1]], "WA"),
        ([[-1, 1, 0], [1, -1, 0], [0, 0, 0]], "dimension 2"),
    ):
        found = ga.analyze(A, problem)
        assert (found.verdict, why in found.reason) == ("infeasible", True)


@pytest.mark.parametrize("symmetric", [False, True])
def test_a_laplacian_in_floats_is_read_as_one(symmetric):
    weights = np.random.default_rng(1).random((6, 6)) * nx.to_numpy_array(nx.wheel_graph(6))
    weights = weights + weights.T * symmetric
    A = weights - np.diag(weights.sum(axis=1))
    for X, discrete in ((A, False), (A.T, False), (np.eye(6) + A / 9, True)):
        found = ga.analyze(X, discrete=discrete)
        assert np.allclose(floats(found.W), np.linalg.matrix_power(X, 9999) if discrete else expm(500 * X))
        assert found.notes
        assert (ga.average(6) == found.W) == symmetric


def test_a_small_eigenvalue_in_floats_is_not_taken_for_zero():
    for small in (-1e-15, "-1e-400"):
        assert ga.analyze([[-np.pi, 0], [0, small]]).W in (None, sympy.zeros(2))
    assert sympy.zeros(2) == ga.analyze([[-1e-15, 1], [0, -1.5]]).W
    assert "taken as exact" in ga.analyze([[-0.3333, 0.3334], [1, -1]]).reason
    assert ga.analyze([[-1, 0], [0, "-1/1000000000000000"]]).rate == pytest.approx(1e-15, rel=1e-3)


def test_the_safe_step_is_where_euler_stops_converging():
    steps = ga.safe_step(SPIRAL)  # |1 + h(−1 ± 5i)|² = 1 − 2h + 26h²
    assert 0.9999 / 13 < steps.limit < 1 / 13
    assert (steps.fastest, steps.factor) == pytest.approx((1 / 26, (25 / 26) ** 0.5))
    assert ga.verify(steps.certificate) == "feasible"
    for wrong in ([[1]], ga.design_discrete(ga.Problem(nx.path_graph(2), ga.average(2)))):
        with pytest.raises(ga.InputError):
            ga.safe_step(wrong)


def test_simulation_agrees_with_an_integrator():
    x0, times = [3, -1, 0, 2], [0.1, 0.5, 0.5, 2]
    run = ga.simulate(SPIRAL, x0, times=times)
    solved = solve_ivp(lambda _, x: floats(SPIRAL) @ x, (0, 2), x0, dense_output=True, rtol=1e-10, atol=1e-12)
    assert np.allclose(run.states, solved.sol(times).T, atol=1e-7)
    assert np.allclose(run.limit, floats(OBLIQUE) @ x0)
    assert np.allclose(run.error, np.linalg.norm(run.states - run.limit, axis=1))
    assert run.bound is None


def test_runs_stay_under_the_proved_bound_and_settle():
    problem = ga.Problem(nx.DiGraph(["ab", "bc", "ca", "ac"]), ga.consensus([2, 3, 4]))
    for result in (ga.design(problem), ga.design_discrete(problem), ga.check(problem)):
        run = ga.simulate(result, {"c": 9, "a": 0, "b": 0})
        assert run.states[0].tolist() == [0, 0, 9]
        assert np.allclose(run.states[-1], 4, atol=0.02)
        assert isinstance(result, ga.Result) or (run.error <= run.bound * (1 + 1e-12)).all()
    long = ga.simulate(ga.design_discrete(problem), until=10**6 + 1)
    assert (len(long.times), long.times[-1]) == (401, 10**6 + 1)


@pytest.mark.parametrize(
    "options",
    [
        {"x0": [1, 2]},
        {"x0": [1, 2, 3, float("nan")]},
        {"until": 0},
        {"until": float("nan")},
        {"until": 1.5, "discrete": True},
        {"times": [2, 1]},
        {"times": "x"},
        {"times": [1], "until": 1},
    ],
)
def test_simulate_refuses(options):
    with pytest.raises(ga.InputError):
        ga.simulate(SPIRAL, **options)


def test_costs_match_both_schemes_run_by_hand():
    n, G = 8, nx.circulant_graph(8, [1, 2])
    H = np.array([[1, i] for i in range(n)])
    costs = ga.compare_cost(ga.Problem(G, ga.projection(H)), accuracy=1e-3)
    P, mean = floats(costs.design.P), floats(ga.design_discrete(ga.Problem(G, ga.average(n))).P)
    N = np.linalg.pinv(H).T
    W = H @ N.T

    def consensus(t):
        return sum(
            np.diag(H[:, c]) @ np.linalg.matrix_power(mean, t) @ np.diag(n * N[:, c]) for c in range(2)
        )

    for cost, after in (
        (costs.protocol, lambda t: np.linalg.matrix_power(P, t)),
        (costs.consensus, consensus),
    ):
        assert np.linalg.norm(after(cost.steps) - W, 2) <= 1e-3 < np.linalg.norm(after(cost.steps - 1) - W, 2)
    assert (costs.protocol.messages_per_step, costs.consensus.messages_per_step) == (32, 64)


def test_nothing_is_counted_that_cannot_run():
    costs = ga.compare_cost(ga.Problem(nx.path_graph(4), ga.projection([[1, i] for i in range(4)])))
    assert (costs.verdict, costs.protocol, costs.consensus) == ("infeasible", None, None)
    leader = ga.compare_cost(ga.Problem(nx.DiGraph([(0, 1)]), [[1, 0], [1, 0]]))
    assert (leader.protocol.messages, leader.consensus) == (1, None)
