"""The horizon's solution with bounds equals OSQP's, on seeded random windows."""

import json
import subprocess

import numpy as np
import osqp
import pytest
from scipy import sparse


class WindowQp:
    """Minimises half of |w|^2 over unit noises w. A state is a matrix times (w, 1)."""

    def __init__(self, window):
        stages = window["stages"]
        size = len(window["arrival_mean"])
        self.noises = size + sum(3 * len(s["calls"]) + len(s["bounds"]) for s in stages)
        self.used = 0
        self.zero, self.nonnegative, self.states = [], [], []

        variances, axes = np.linalg.eigh(np.reshape(window["arrival_covariance"], (size, size)))
        state = self.noise(axes * np.sqrt(np.where(variances > 1e-12, variances, 0)))
        state[:, -1] = window["arrival_mean"]
        for index, stage in enumerate(stages):
            for call in stage["calls"] if index > 0 else []:
                self.apply(call, state)
            for bound in stage["bounds"]:
                self.limit(bound, state)
            self.states.append(state.copy())

    def noise(self, root):
        rows = np.zeros((len(root), self.noises + 1))
        rows[:, self.used : self.used + len(root)] = root
        self.used += len(root)
        return rows

    def constant(self, value):
        return np.outer(value, np.arange(self.noises + 1) == self.noises)

    def apply(self, call, state):
        rows = np.reshape(call["terms"], (-1, 3)).T @ state
        rows += self.noise(np.reshape(call["noise_root"], (3, 3)).T)
        block = slice(3 * call["block"], 3 * call["block"] + 3)
        if call["kind"] == "observe":
            self.zero.extend((rows - self.constant(call["value"]))[: call["count"]])
        elif call["kind"] == "drop":
            state[block] = 0
        else:
            kept = state[block] if call["kind"] == "increment" else 0
            state[block] = kept + rows + self.constant(call["value"])

    def limit(self, bound, state):
        row = np.array(bound["weights"]) @ state + self.noise([[bound["sigma"]]])
        if "lower" in bound and bound["lower"] == bound.get("upper"):
            self.zero.extend(row - self.constant(bound["lower"]))
            return
        if "lower" in bound:
            self.nonnegative.extend(row - self.constant(bound["lower"]))
        if "upper" in bound:
            self.nonnegative.extend(self.constant(bound["upper"]) - row)

    def solve(self):
        rows = np.reshape(self.zero + self.nonnegative, (-1, self.noises + 1))
        lower = -rows[:, -1]
        upper = np.where(np.arange(len(rows)) < len(self.zero), lower, np.inf)
        solver = osqp.OSQP()
        solver.setup(
            sparse.identity(self.noises, format="csc"),
            np.zeros(self.noises),
            sparse.csc_matrix(rows[:, :-1]),
            lower,
            upper,
            eps_abs=1e-11,
            eps_rel=1e-11,
            eps_prim_inf=1e-12,
            max_iter=1_000_000,
            verbose=False,
        )
        solution = solver.solve(raise_error=True)
        return np.array(self.states) @ np.append(solution.x, 1)


@pytest.mark.parametrize("seed", range(20))
def test_solution_equals_osqp(footing, seed):
    program = footing.path.parent / "tests" / "core" / "horizon" / "print_windows"
    printed = subprocess.run([program, str(seed)], capture_output=True, text=True, check=True)
    windows = [json.loads(line) for line in printed.stdout.splitlines()]
    assert len(windows) > 6
    for window in windows:
        assert window["solved"]
        ours = [stage["solution"] for stage in window["stages"]]
        np.testing.assert_allclose(ours, WindowQp(window).solve(), rtol=0, atol=1e-6)
