"""Times HNN training (288 units, 100 steps a digit) beside ANNarchy running the same network.

Both start from one partly trained state, and must reach the same weights. Needs a C++ compiler and CMake.
"""

import tempfile
from pathlib import Path
from typing import Any

import ANNarchy as ann
import numpy as np
from harness import ROUNDS, Array, digits, ours, report, require_close, seconds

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
        for name, theirs in [("forward", np.array(self.forward.w)), ("lateral", np.array(self.lateral.w).T)]:
            before, after = self.load(f"before-{name}"), self.load(f"after-{name}")
            error = np.linalg.norm(theirs - after) / np.linalg.norm(after - before)
            require_close(f"Change of the {name} weights", float(error), 1e-3)
        return taken / len(samples)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        samples = digits()
        np.save(folder / "input.npy", samples)
        np.save(folder / "shared.npy", samples[:PEER_DIGITS])
        ours("hnn", folder)
        peer = min((Peer(folder, storage) for storage in ["lil", "csr"]), key=Peer.seconds_a_digit)
        rounds = [(peer.seconds_a_digit(), ours("hnn", folder) / OUR_DIGITS) for _ in range(ROUNDS)]
        report("HNN training, one digit, one thread", "ANNarchy on two threads", rounds)


if __name__ == "__main__":
    main()
