"""A pattern with a projection W, and the linear equations that every protocol obeys."""

from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_mat

from .errors import require
from .linear import column_basis, is_zero, matrix
from .reading import MAX_AGENTS, dense, items, sparse

Entry = tuple[int, int]


@dataclass(frozen=True)
class System:
    """`entries` lists, row by row, where A may be non-zero. M and N are bases of im W and im Wᵀ."""

    n: int
    k: int
    entries: list[Entry]
    W: fmpq_mat
    M: fmpq_mat
    N: fmpq_mat

    @property
    def m(self) -> int:
        """The number of eigenvalues that must be stable."""
        return self.n - self.k

    def equations(self) -> list[dict[int, fmpq]]:
        """AM = 0 and NᵀA = 0, each as {position in `entries`: coefficient}."""
        forms: list[dict[int, fmpq]] = [{} for _ in range(2 * self.n * self.k)]
        for e, (i, j) in enumerate(self.entries):
            for c in range(self.k):
                forms[i * self.k + c][e] = self.M[j, c]
                forms[(self.n + j) * self.k + c][e] = self.N[i, c]
        return forms

    def as_columns(self, forms: list[dict[int, fmpq]]) -> fmpq_mat:
        """Linear forms in the entries of A, as the columns of a matrix."""
        table = {(e, c): x for c, form in enumerate(forms) for e, x in form.items()}
        return matrix(table, len(self.entries), len(forms))

    def member(self, value: Any, what: str) -> fmpq_mat:
        """Read a sparse matrix, and refuse it unless it lies in the protocol space."""
        given = sparse(value, what, self.n, self.n)
        require(given.keys() <= set(self.entries), f"{what} uses a link that the pattern does not have")
        A = matrix(given, self.n, self.n)
        require(is_zero(A * self.M), f"{what} times W is not zero")
        require(is_zero(self.N.transpose() * A), f"W times {what} is not zero")
        return A

    def basis(self, value: Any) -> list[fmpq_mat]:
        """Read a list of sparse matrices, and refuse it unless it is a basis of the protocol space."""
        members = [self.member(B, "a basis matrix") for B in items(value, "the basis")]
        size = len(self.entries)
        spanned = fmpq_mat(len(members), size, [B[entry] for B in members for entry in self.entries]).rank()
        dimension = size - self.as_columns(self.equations()).rank()
        require(spanned == len(members) == dimension, "the basis is not a basis of the protocol space")
        return members


def read_pattern(agents: Any, pattern: Any) -> tuple[int, list[Entry]]:
    """The number of agents, and the entries that the pattern allows."""
    n = len(items(agents, "agents"))
    require(1 <= n <= MAX_AGENTS, f"there must be 1 to {MAX_AGENTS} agents, not {n}")
    require(all(isinstance(name, str) for name in agents), "agents must be a list of strings")
    for row in items(pattern, "the pattern", n):
        require(
            isinstance(row, str) and len(row) == n and set(row) <= {"0", "1"},
            f"each row of the pattern must be a string of {n} zeros and ones",
        )
    return n, [(i, j) for i in range(n) for j in range(n) if pattern[i][j] == "1"]


def read_system(agents: Any, pattern: Any, weights: Any) -> System:
    """Read the three members that define an agreement problem."""
    n, entries = read_pattern(agents, pattern)
    W = dense(weights, "W", n, n)
    M, N = column_basis(W), column_basis(W.transpose())
    require(W * M == M, "W is not a projection")
    return System(n, M.ncols(), entries, W, M, N)
