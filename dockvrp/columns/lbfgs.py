"""L-BFGS for a convex function within limits.

SciPy's L-BFGS-B wakes a BLAS thread for each core, which makes it several times slower beside our own
threads. Its other methods leave the proximal master's weights swinging.
"""

from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from .lp import Values

_MEMORY = 5  # steps
_FIRST_STEP = 0.05  # along the gradient, while no curvature is known


def descend(
    loss: Callable[[Values], tuple[float, Values]], lower: Values, upper: Values, evaluations: int
) -> tuple[Values, int]:
    """From zero. `loss` also gives its gradient. Returns the last point and the evaluations that it took."""
    point: Values = np.zeros(len(lower))
    value, gradient = loss(point)
    history: deque[tuple[Values, Values, float]] = deque(maxlen=_MEMORY)
    length = 1.0
    direction: Values | None = None
    for used in range(1, evaluations):
        if direction is None:
            # A variable that a short step would take to its limit just goes there.
            nearby = point - _FIRST_STEP * gradient
            free = (lower < nearby) & (nearby < upper)
            length = 1.0
            direction = np.where(free, -_newton_step(gradient * free, history), nearby - point)
        trial = np.minimum(np.maximum(point + length * direction, lower), upper)
        step = trial - point
        if not step @ step > 1e-18:
            return point, used
        trial_value, trial_gradient = loss(trial)
        if trial_value > value:
            slope = abs(float(gradient @ step))
            length *= slope / (slope + trial_value - value) / 2  # the lowest point of a parabola
            if length < _FIRST_STEP and history:  # the curvature that it has learnt misleads
                history.clear()
                direction = None
            continue
        change = (trial_gradient - gradient) * free
        if (curvature := float(step @ change)) > 0:
            history.append((step, change, curvature))
        point, value, gradient, direction = trial, trial_value, trial_gradient, None
    return point, evaluations


def _newton_step(gradient: Values, history: Sequence[tuple[Values, Values, float]]) -> Values:
    """The two-loop recursion over steps, the changes of the gradient, and their products."""
    if not history:
        return _FIRST_STEP * gradient
    shares = []
    for step, change, curvature in reversed(history):
        shares.append(step @ gradient / curvature)
        gradient = gradient - shares[-1] * change
    _, change, curvature = history[-1]
    gradient = gradient * (curvature / (change @ change))
    for step, change, curvature in history:
        gradient = gradient + (shares.pop() - change @ gradient / curvature) * step
    return gradient
