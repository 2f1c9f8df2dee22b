"""Times the 2009 network's training beside ANNarchy running the same equations, held feedback included."""

from functools import partial
from pathlib import Path
from typing import Any

import ANNarchy as ann
import numpy as np
from harness import Report, ours, require_weights, seconds
from hnn import UNITS

OUR_PATCHES = 10_000


def local(*names: str) -> dict[str, Any]:
    return {name: ann.Parameter(0.0, locality="local") for name in names}


class Peer:
    """In single precision, with weights that change once a patch as ours do."""

    def __init__(self, folder: Path, storage: str) -> None:
        self.folder = folder
        odds = "f(z) = log((1.0 + z) / (1.0 - z))"
        first = ann.Neuron(
            parameters=local("x", "centred", "running"),
            equations=[
                "held = ite(phase < 0.5, pos(1.0 - max(r)) * sum(back), held)",
                "phase = ite(phase > 3.5, 0.0, phase + 1.0)",
                "10.0 * dr/dt = running * (x * (1.0 + held) - r)",
            ],
        )
        own = "2.0 * pos(0.9 - max(r)) * f(clip(r, 0.0, 0.999))"
        second = ann.Neuron(
            parameters=local("p", "running"),
            functions=odds,
            equations=[ann.Variable(f"10.0 * dr/dt = running * (sum(exc) + {own} - sum(inh) - r)", min=0.0)],
        )
        forward = ann.Synapse(equations=["w += 0.01 * post.p * (pre.centred - 3.5 * post.p * w)"])
        feedback = ann.Synapse(
            parameters={"decay": 1.67},
            equations=[ann.Variable("w += 0.01 * pre.p * (pos(post.centred) - decay * pre.p * w)", min=0.0)],
        )
        lateral = ann.Synapse(
            functions=odds,
            psp="ite(pre.r > 0.0, f(clip(w * pre.r, 0.0, 0.999)), 0.0)",
            parameters=local("exists"),
            equations=[ann.Variable("w += exists * 0.01 * post.r * (pre.r - 0.01 * w)", min=0.0)],
        )
        self.network: Any = ann.Network(dt=1.0)
        self.network.config(num_threads=2, dtype=ann.float32)
        self.first, self.second = self.network.create(UNITS, first), self.network.create(UNITS, second)
        self.weights = {
            "forward": self.network.connect(self.first, self.second, "exc", forward),
            "feedback": self.network.connect(self.second, self.first, "back", feedback),
            "lateral": self.network.connect(self.second, self.second, "inh", lateral),
        }
        for weights in self.weights.values():
            weights.all_to_all(
                0.0, allow_self_connections=True, storage_format=storage, force_multiple_weights=True
            )
        self.network.compile(directory=str(folder / storage), silent=True)
        self.weights["lateral"].exists = (1 - np.eye(UNITS)).tolist()

    def learn(self, samples: Any) -> None:
        for sample in samples:
            self.first.x = sample
            self.first.r = self.first.phase = self.second.r = 0.0
            self.first.running = self.second.running = 1.0
            self.network.disable_learning()
            self.network.simulate(50.0)
            self.first.centred = self.first.r - self.first.r.mean()
            self.second.p = np.maximum(self.second.r - self.second.r.mean(), 0)
            self.first.running = self.second.running = 0.0
            self.network.enable_learning()
            self.network.step()

    def seconds_a_patch(self) -> float:
        def turned(name: str, weights: Any) -> Any:
            return np.array(weights) if name == "forward" else np.array(weights).T

        for name, weights in self.weights.items():
            weights.w = turned(name, np.load(self.folder / f"before-{name}.npy")).tolist()
        samples = np.load(self.folder / "shared.npy")
        taken = seconds(lambda: self.learn(samples))
        require_weights(self.folder, **{name: turned(name, each.w) for name, each in self.weights.items()})
        return taken / len(samples)


def run(folder: Path, report: Report) -> None:
    ours("patches", folder)
    np.save(folder / "shared.npy", np.load(folder / "input.npy")[:40])
    own = partial(ours, "wiltschut", folder)
    own()
    peer = min((Peer(folder, storage) for storage in ["lil", "csr"]), key=Peer.seconds_a_patch)
    # Ten products with the forward weights, the lateral rule, and the active senders of fifty steps.
    active = np.count_nonzero(np.load(folder / "output.npy"), axis=1).mean()
    flops = 25 * UNITS**2 + (50 * 5 + 10 * 2) * active * UNITS
    sides = (peer.seconds_a_patch, own)
    report.race("2009 network training, one patch", "ANNarchy on two threads", sides, OUR_PATCHES, flops)
