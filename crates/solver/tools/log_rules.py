"""Prints src/quadrature/log_rules.rs: Gauss rules on [0, 1] for x^k and x^k·ln x.

The moment equations are far too ill-conditioned for doubles, so they are solved here once. The
search starts from Gauss-Legendre in sqrt(x), which is exact for x^k and x^(k - 1/2), and lets the
shift of 1/2 shrink to nothing.
"""

import math
from decimal import Decimal, getcontext

SIZES = (3, 4, 5, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32)
# The largest system loses about 100 digits, and the last shift another 25.
getcontext().prec = 160
SHIFTS = [Decimal(-i) / 20 for i in range(10, 0, -1)] + [Decimal("-1e-25")]
SETTLED = Decimal("1e-22")


def solve(rows: list[list[Decimal]]) -> list[Decimal]:
    """Gauss-Jordan elimination on an augmented matrix."""
    for i in range(len(rows)):
        rows[i:] = sorted(rows[i:], key=lambda row, i=i: -abs(row[i]))
        pivot = [value / rows[i][i] for value in rows[i]]
        rows = [[a - row[i] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [row[-1] for row in rows]


def legendre_root(size: int, index: int) -> tuple[Decimal, Decimal]:
    """A Gauss-Legendre node and weight on [0, 1]."""
    x = Decimal(-math.cos(math.pi * (index + 0.75) / (size + 0.5)))
    for _ in range(10):
        before, value = Decimal(1), x
        for n in range(1, size):
            before, value = value, ((2 * n + 1) * x * value - n * before) / (n + 1)
        slope = size * (x * value - before) / (x * x - 1)
        x -= value / slope
    return (x + 1) / 2, 1 / ((1 - x * x) * slope * slope)


def rule(size: int) -> list[tuple[Decimal, Decimal]]:
    roots = [legendre_root(size, i) for i in range(size)]
    nodes = [x * x for x, _ in roots]
    weights = [2 * x * w for x, w in roots]
    for shift in SHIFTS:
        step = [Decimal(1)]
        while max(map(abs, step)) > SETTLED:
            rows = []
            for offset in (Decimal(0), shift):
                terms = [w * x**offset for x, w in zip(nodes, weights, strict=True)]
                for k in range(size):
                    power = k + offset
                    rows.append([power * t for t in terms] + terms + [1 / (power + 1) - sum(terms)])
                    terms = [t * x for t, x in zip(terms, nodes, strict=True)]
            step = solve(rows)
            nodes = [x * d.exp() for x, d in zip(nodes, step[:size], strict=True)]
            weights = [w * d.exp() for w, d in zip(weights, step[size:], strict=True)]
    return list(zip(nodes, weights, strict=True))


def main() -> None:
    print("//! Written by `tools/log_rules.py`.\n")
    print(
        "/// Nodes and weights on [0, 1]. The rule with n nodes is exact for xᵏ and xᵏ·ln x, k < n."
    )
    print("pub(super) const LOG_RULES: &[&[(f64, f64)]] = &[")
    for size in SIZES:
        print("    &[")
        for node, weight in rule(size):
            print(f"        ({float(node)!r}, {float(weight)!r}),")
        print("    ],")
    print("];")


if __name__ == "__main__":
    main()
