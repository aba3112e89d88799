#!/usr/bin/env python3
"""Prints the odd Chebyshev coefficients of the wide sigmoid, for lr/clear/sigmoid.c. Needs numpy."""
import numpy as np
from numpy.polynomial.chebyshev import chebvander

RANGE = 256.0
DEGREE = 31
KNEE = 9.0  # past this margin the sigmoid is flat, so the first stage may ripple
PEAK = 0.99  # leaves room for noise, which must not push the second stage's input past 1


def odd_basis(points: np.ndarray) -> np.ndarray:
    return chebvander(points, DEGREE)[:, 1::2]


def minimax(points: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Lawson's iteration: least squares, reweighted by the error."""
    basis, weights = odd_basis(points), np.ones(len(points))
    for _ in range(300):
        root = np.sqrt(weights)
        fit = np.linalg.lstsq(basis * root[:, None], target * root, rcond=None)[0]
        weights = weights * np.abs(basis @ fit - target)
        weights = weights / weights.sum() + 1e-15
    return fit


def main() -> None:
    margins = np.r_[np.linspace(0, 24, 1000), RANGE * np.cos(np.linspace(0, 1.48, 4000))]
    flat = margins[margins >= KNEE] / RANGE
    limiter = minimax(flat, np.ones(len(flat)))
    limiter *= PEAK / (odd_basis(margins / RANGE) @ limiter).max()
    shaper = minimax(odd_basis(margins / RANGE) @ limiter, np.tanh(margins / 2) / 2)
    for stage in (limiter, shaper):
        print(", ".join(f"{value:.12f}" for value in stage))


if __name__ == "__main__":
    main()
