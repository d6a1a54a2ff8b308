"""The real roots of a polynomial with integer coefficients, isolated exactly by Descartes' rule of signs."""

from dataclasses import dataclass
from itertools import pairwise

from flint import fmpq, fmpz_poly


@dataclass(eq=False)
class Root:
    """The only root of f strictly between `low` and `high`, or exactly `low` when the two are equal.

    `rising` says whether f goes from negative to positive there.
    """

    f: fmpz_poly
    low: fmpq
    high: fmpq
    rising: bool = True

    def cut(self, t: fmpq) -> int:
        """The sign of root − t. It narrows the interval to the root's side of t."""
        if self.low < t < self.high:
            value = self.f(t)
            if value == 0:
                self.low = self.high = t
            elif (value > 0) == self.rising:
                self.high = t
            else:
                self.low = t
        if self.low == self.high == t:
            return 0
        return 1 if t <= self.low else -1

    def halve(self) -> None:
        """Halve the interval."""
        self.cut((self.low + self.high) / 2)


def real_roots(f: fmpz_poly) -> list[Root]:
    """The real roots, in increasing order, of a polynomial that has no repeated root."""
    if f.degree() < 1:
        return []
    if f.degree() == 1:
        return [Root(f, fmpq(-f[0], f[1]), fmpq(-f[0], f[1]))]
    # Fujiwara's bound: every root is smaller than 2·max |f[d − i] / f[d]|^(1/i).
    d, top = f.degree(), f[f.degree()].bit_length()
    bound = 2 ** (2 + max(0, *((f[d - i].bit_length() - top + 1) // i for i in range(1, d + 1))))
    roots = []
    # Each g is a positive multiple of f(low + (high − low)·x), so its roots in (0, 1) are the ones sought.
    pending = [(f(fmpz_poly([-bound, 2 * bound])), fmpq(-bound), fmpq(bound))]
    while pending:
        g, low, high = pending.pop()
        moved = fmpz_poly(g.coeffs()[::-1])(fmpz_poly([1, 1]))  # (0, 1) onto (∞, 0)
        signs = [c > 0 for c in moved.coeffs() if c != 0]
        changes = sum(a != b for a, b in pairwise(signs))
        if changes == 1:
            roots.append(Root(f, low, high, rising=signs[0]))
        elif changes > 1:
            middle = (low + high) / 2
            left = fmpz_poly([c << (d - i) for i, c in enumerate(g.coeffs())])
            left //= left.content()
            right = left(fmpz_poly([1, 1]))
            if right[0] == 0:
                roots.append(Root(f, middle, middle))
            pending += [(left, low, middle), (right, middle, high)]
    return sorted(roots, key=lambda root: (root.low, root.high))


def is_below(a: Root, b: Root) -> bool | None:
    """Whether a < b. None if they are equal."""
    if a is b:
        return None
    common = None
    while not (a.high <= b.low or b.high <= a.low):
        low, high = max(a.low, b.low), min(a.high, b.high)
        if (a.low, a.high) != (b.low, b.high):
            for root in (a, b):
                root.cut(low)
                root.cut(high)
            continue
        # Both lie in one interval, so they are equal just when a root of the gcd lies there too.
        if common is None:
            common = real_roots(a.f.gcd(b.f))
        if any(root.cut(low) > 0 > root.cut(high) for root in common):
            return None
        a.halve()
        b.halve()
    return None if a.low == a.high == b.low == b.high else bool(a.high <= b.low)
