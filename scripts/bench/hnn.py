"""Times HNN training (288 units, 100 steps a digit) beside ANNarchy and Numba running the same network.

All start from one partly trained state, and must reach the same weights.
"""

from functools import partial
from pathlib import Path
from typing import Any

import ANNarchy as ann
import numpy as np
from harness import Array, Report, digits, ours, require_weights, seconds
from numba import njit

UNITS = 288
OUR_DIGITS = 20_000
PEER_DIGITS = 40


class Peer:
    """The HNN in ANNarchy, in single precision, with weights that change once a digit as ours do."""

    def __init__(self, folder: Path, storage: str) -> None:
        self.folder = folder
        neuron = ann.Neuron(
            parameters={
                name: ann.Parameter(0.0, locality="local") for name in ["threshold", "alpha", "p", "running"]
            },
            equations=[
                "10.0 * dm/dt = running * (sum(exc) - 0.8 * sum(inh) - threshold - m)",
                "r = ite(m > 1.0, 0.5 + 1.0 / (1.0 + exp(-3.5 * (m - 1.0))), pos(m))",
            ],
        )
        forward = ann.Synapse(equations=["w += 0.02 * post.p * (pre.centred - post.alpha * post.p * w)"])
        lateral = ann.Synapse(
            functions="f(z) = log((1.0 + z) / (1.0 - z))",
            psp="ite(pre.r > 0.0, f(clip(w * pre.r, 0.0, 0.999)), 0.0)",
            parameters={"exists": ann.Parameter(1.0, locality="local")},
            equations=[ann.Variable("w += exists * 0.02 * post.r * (pre.r - 0.1 * w)", min=0.0)],
        )
        self.network: Any = ann.Network(dt=1.0)
        self.network.config(num_threads=2, dtype=ann.float32)
        source = ann.Neuron(
            parameters={name: ann.Parameter(0.0, locality="local") for name in ["r", "centred"]}
        )
        self.input = self.network.create(UNITS, source)
        self.layer = self.network.create(UNITS, neuron)
        self.forward = self.network.connect(self.input, self.layer, "exc", forward)
        self.lateral = self.network.connect(self.layer, self.layer, "inh", lateral)
        self.forward.all_to_all(0.0, storage_format=storage, force_multiple_weights=True)
        self.lateral.all_to_all(
            0.0, allow_self_connections=True, storage_format=storage, force_multiple_weights=True
        )
        self.network.compile(directory=str(folder / storage), silent=True)
        self.lateral.exists = (1 - np.eye(UNITS)).tolist()

    def load(self, name: str) -> Array:
        return np.asarray(np.load(self.folder / f"{name}.npy"))

    def learn(self, samples: Array) -> None:
        for sample in samples:
            self.input.r, self.input.centred = sample, sample - sample.mean()
            self.layer.m = self.layer.r = 0.0
            self.layer.running = 1.0
            self.network.disable_learning()
            self.network.simulate(100.0)
            self.layer.p = np.maximum(self.layer.r - self.layer.r.mean(), 0)
            self.layer.running = 0.0
            self.network.enable_learning()
            self.network.step()
            self.layer.threshold += 0.01 * (self.layer.r - self.layer.threshold)
            step = 0.01 * (np.maximum(self.layer.m, 0) ** 2 - 1 / UNITS)
            self.layer.alpha = np.maximum(self.layer.alpha + step, 0)

    def seconds_a_digit(self) -> float:
        self.forward.w = self.load("before-forward").tolist()
        self.lateral.w = self.load("before-lateral").T.tolist()
        self.layer.threshold, self.layer.alpha = self.load("before-thresholds"), self.load("before-decay")
        samples = self.load("shared")
        taken = seconds(lambda: self.learn(samples))
        require_weights(self.folder, forward=np.array(self.forward.w), lateral=np.array(self.lateral.w).T)
        return taken / len(samples)


def compiled_learning(samples: Array, w: Array, c: Array, threshold: Array, alpha: Array) -> int:
    """For Numba, with one logarithm of a product for each receiver, as ours. Returns the senders visited."""
    f, visits = np.float32, 0
    m, r, above, below = np.zeros(UNITS, f), np.zeros(UNITS, f), np.ones(UNITS, f), np.ones(UNITS, f)
    for n in range(len(samples)):
        x = samples[n]  # Indexed, because only then does Numba know that the row is contiguous.
        drive = w @ x - threshold
        m[:], r[:] = 0, 0
        for _ in range(100):
            above[:], below[:] = 1, 1
            for k in range(UNITS):
                rate, row = r[k], c[k]
                if rate > 0:
                    visits += 1
                    for j in range(UNITS):
                        z = min(row[j] * rate, f(0.999))
                        above[j] += above[j] * z
                        below[j] -= below[j] * z
            for j in range(UNITS):
                m[j] += f(0.1) * (drive[j] - f(0.8) * np.log(above[j] / below[j]) - m[j])
                r[j] = max(m[j], f(0)) if m[j] <= 1 else 0.5 + 1 / (1 + np.exp(-3.5 * (m[j] - 1)))
        centred, mean = x - f(x.mean()), f(r.mean())
        for k in range(UNITS):
            p, rate, row, field = r[k] - mean, r[k], c[k], w[k]
            if p > 0:
                for i in range(len(x)):
                    field[i] += f(0.02) * p * (centred[i] - alpha[k] * p * field[i])
            for j in range(UNITS):
                row[j] = max(row[j] + f(0.02) * r[j] * (rate - f(0.1) * row[j]), f(0))
            row[k] = 0
            threshold[k] += f(0.01) * (rate - threshold[k])
            alpha[k] = max(alpha[k] + 0.01 * (max(m[k], 0) ** 2 - 1 / UNITS), 0)
    return visits


def run(folder: Path, report: Report) -> None:
    samples = digits()
    np.save(folder / "input.npy", samples)
    np.save(folder / "shared.npy", samples[:PEER_DIGITS])
    own = partial(ours, "hnn", folder)
    own()

    learn = njit(fastmath=True, error_model="numpy")(compiled_learning)
    state = [np.load(folder / f"before-{name}.npy") for name in ["forward", "lateral", "thresholds", "decay"]]
    visits = learn(samples[:PEER_DIGITS], *state) / PEER_DIGITS
    require_weights(folder, forward=state[0], lateral=state[1])
    flops = 5 * UNITS * visits + 7 * UNITS**2

    peer = min((Peer(folder, storage) for storage in ["lil", "csr"]), key=Peer.seconds_a_digit)
    work, sides = "HNN training, one digit", (peer.seconds_a_digit, own)
    report.race(work, "ANNarchy on two threads", sides, OUR_DIGITS, flops)
    compiled = (lambda: seconds(lambda: learn(samples, *state)) / len(samples), own)
    report.race(work, "Numba, visiting active units", compiled, OUR_DIGITS, flops)

    for units, count in [(1_000, 2_000), (2_880, 200)]:
        np.save(folder / "input.npy", samples[:count])
        timing = ours("hnn-pass", folder, threads=2, size=units)
        report.alone(
            f"HNN training, {units:,} units, one of the first {count:,} digits, two threads", timing, count
        )
