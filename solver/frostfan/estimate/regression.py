"""A Gaussian process over the runs' features, with a linear part and a smooth one.

Each run tells of several outputs at once, and of some better than others: it gives `weights @ outputs` with
errors of 1. The outputs share one kernel, and each has its own size.
"""

from dataclasses import dataclass

import numpy as np

from frostfan_kernels.backends import Array

_USUAL_LOGS = (-1.5, -2.0)  # of a feature's weight in the linear part, and in the smooth one
_DOUBT = 1.0  # of each logarithm, which keeps a few dozen runs from pinning them on chance
_ITERATIONS = 25


@dataclass(frozen=True)
class Kernel:
    logs: Array
    """Of each feature's weight in the linear part, then in the smooth one; and last, of a run's own scatter."""

    @staticmethod
    def usual(features: int) -> "Kernel":
        return Kernel(np.append(np.repeat(_USUAL_LOGS, features), -1.5))

    @property
    def weights(self) -> Array:
        return np.asarray(np.exp(2 * self.logs[:-1]).reshape(2, -1))

    @property
    def scatter(self) -> float:
        return float(np.exp(2 * self.logs[-1]))

    def _smooth(self, one: Array, other: Array) -> Array:
        return np.asarray(np.exp(-0.5 * (one[:, None] - other) ** 2 @ self.weights[1]))

    def between(self, one: Array, other: Array) -> Array:
        """Of rows of features, each scaled to a deviation of 1."""
        return np.asarray(1 + (one * self.weights[0]) @ other.T + self._smooth(one, other))

    def among(self, features: Array) -> Array:
        return self.between(features, features) + self.scatter * np.eye(len(features))

    def gradient(self, features: Array, by_entry: Array) -> Array:
        """Of a function whose derivative by each entry of `among` is given."""
        linear = np.einsum("ij,if,jf->f", by_entry, features, features)
        gaps = (features[:, None] - features) ** 2
        smooth = -0.5 * np.einsum("ij,ijf->f", by_entry * self._smooth(features, features), gaps)
        return np.append(2 * self.weights * [linear, smooth], 2 * self.scatter * np.trace(by_entry))


@dataclass(frozen=True)
class Evidence:
    features: Array  # [run, feature]
    weights: Array  # [run, datum, output]
    data: Array  # [run, datum]

    def _inverse(self, kernel: Kernel, sizes: Array) -> tuple[Array, float]:
        """Of the data's covariance, with the logarithm of its determinant."""
        from scipy.linalg import cho_factor, cho_solve

        runs, count, _ = self.weights.shape
        rows = (self.weights * sizes).reshape(runs * count, -1)
        covariance = rows @ rows.T * np.kron(kernel.among(self.features), np.ones((count, count)))
        factor = cho_factor(covariance + np.eye(len(rows)), overwrite_a=True)
        return cho_solve(factor, np.eye(len(rows))), 2 * float(np.log(np.diag(factor[0])).sum())

    def coefficients(self, kernel: Kernel, sizes: Array) -> Array:
        """[run, output]. The outputs at any features are `kernel.between` them and the runs', times these."""
        solved = (self._inverse(kernel, sizes)[0] @ self.data.ravel()).reshape(self.data.shape)
        return np.asarray(np.einsum("rd,rdo->ro", solved, self.weights) * sizes**2)

    def likeliest(self, kernel: Kernel, sizes: Array) -> tuple[Kernel, Array]:
        """From these, by the marginal likelihood."""
        from scipy.optimize import minimize

        runs, count, outputs = self.weights.shape
        usual = np.append(Kernel.usual(self.features.shape[1]).logs, np.full(outputs, -1.0))

        def cost(logs: Array) -> tuple[float, Array]:
            kernel, sizes = Kernel(logs[:-outputs]), np.exp(logs[-outputs:])
            inverse, determinant = self._inverse(kernel, sizes)
            solved = inverse @ self.data.ravel()
            excess = 0.5 * (inverse - np.outer(solved, solved))
            rows = (self.weights * sizes).reshape(runs * count, -1)
            by_entry = (excess * (rows @ rows.T)).reshape(runs, count, runs, count).sum(axis=(1, 3))
            spread = excess * np.kron(kernel.among(self.features), np.ones((count, count)))
            gradient = np.append(kernel.gradient(self.features, by_entry), 2 * (spread @ rows * rows).sum(axis=0))
            odd = (logs - usual) / _DOUBT
            return 0.5 * (solved @ self.data.ravel() + determinant + odd @ odd), gradient + odd / _DOUBT

        start = np.append(kernel.logs, np.log(sizes))
        logs = minimize(cost, start, jac=True, method="L-BFGS-B", options={"maxiter": _ITERATIONS}).x
        return Kernel(logs[:-outputs]), np.exp(logs[-outputs:])
