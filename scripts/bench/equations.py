"""Times two rules of the library, at 288 units and inputs, beside hand-written Rust and ANNarchy.

All start from one partly trained state, and must reach the same weights.
"""

from functools import partial
from pathlib import Path
from typing import Any

import ANNarchy as ann
import numpy as np
from harness import ROUNDS, Array, Report, digits, ours, require_weights, say_once, seconds, spread
from hnn import UNITS

SHARED = 40
#: How often Földiák's units fire. At 1/8, so many oscillate that rounding decides the code.
P = 0.02


def local(*names: str) -> dict[str, Any]:
    return {name: ann.Parameter(0.0, locality="local") for name in names}


class Peer:
    """A rule in ANNarchy, in single precision."""

    name: str
    #: What our side times.
    samples: int

    def __init__(self, folder: Path, storage: str, threads: int) -> None:
        self.folder, self.storage, self.threads = folder, storage, threads
        self.network: Any = ann.Network(dt=1.0)
        self.network.config(num_threads=threads, dtype=ann.float32)
        self.build()
        self.network.compile(directory=str(folder / f"{self.name}-{storage}-{threads}"), silent=True)

    def build(self) -> None:
        raise NotImplementedError

    def seconds_a_sample(self) -> float:
        raise NotImplementedError

    def connect(self, senders: Any, receivers: Any, target: str, synapse: Any) -> Any:
        projection = self.network.connect(senders, receivers, target, synapse)
        options = {"allow_self_connections": True, "force_multiple_weights": True}
        projection.all_to_all(0.0, storage_format=self.storage, **options)
        return projection

    def load(self, name: str) -> Array:
        return np.asarray(np.load(self.folder / f"{name}.npy"))


class Foldiak(Peer):
    """With 100 steps a sample. The forward sum is taken once, as ours is."""

    name, samples = "foldiak", 2_000

    def build(self) -> None:
        neuron = ann.Neuron(
            parameters=local("threshold", "y", "number")
            | {"running": 0.0, "chance": ann.Parameter(P**2, locality="local")},
            equations=[
                "drive += sum(exc)",
                "r += running * 0.1 * (1.0 / (1.0 + exp(-10.0 * (drive - threshold + sum(lat)))) - r)",
            ],
        )
        self.input = self.network.create(UNITS, ann.Neuron(parameters=local("r")))
        self.layer = self.network.create(UNITS, neuron)
        rule = "w -= ite(pre.number == post.number, 0.0, 0.1 * (pre.y * post.y - post.chance))"
        forward = ann.Synapse(equations=["w += 0.02 * post.y * (pre.r - w)"])
        self.forward = self.connect(self.input, self.layer, "exc", forward)
        self.lateral = self.connect(
            self.layer, self.layer, "lat", ann.Synapse(equations=[ann.Variable(rule, max=0.0)])
        )

    def learn(self, samples: Array) -> None:
        for sample in samples:
            self.network.disable_learning()
            self.input.r, self.layer.r, self.layer.drive, self.layer.running = sample, 0.0, 0.0, 1.0
            self.network.step()
            self.forward.transmission = False
            self.network.simulate(99.0)
            self.layer.y, self.layer.running = (self.layer.r > 0.5).astype(np.float32), 0.0
            self.forward.transmission = True
            self.network.enable_learning()
            self.network.step()
            self.layer.threshold += 0.02 * (self.layer.y - P)

    def seconds_a_sample(self) -> float:
        self.forward.w, self.lateral.w = (
            self.load(f"before-{name}").tolist() for name in ["forward", "lateral"]
        )
        self.layer.threshold, self.layer.number = (
            self.load("before-thresholds"),
            np.arange(UNITS, dtype=np.float32),
        )
        samples = self.load("shared")
        taken = seconds(lambda: self.learn(samples))
        require_weights(self.folder, forward=np.array(self.forward.w), lateral=np.array(self.lateral.w))
        return taken / len(samples)


class Bcm(Peer):
    """With one step a sample, and no Python between them. A relay holds the input that the layer answers."""

    name, samples = "bcm", 20_000

    def build(self) -> None:
        # Two blank rows let the last sample through.
        rows = np.vstack([self.load("shared"), np.zeros((2, UNITS), np.float32)])
        self.source = self.network.create(ann.TimedArray(rates=rows, period=float(len(rows))))
        relay = self.network.create(UNITS, ann.Neuron(equations=["held = r", "r = sum(exc)"]))
        self.network.connect(self.source, relay, "exc").one_to_one(1.0)
        equations = [
            "r = pos(sum(exc))",
            "change = 0.0003 * r * (r - theta)",
            "theta += running * (r * r - theta) / 100.0",
        ]
        self.layer = self.network.create(UNITS, ann.Neuron(parameters={"running": 0.0}, equations=equations))
        self.forward = self.connect(
            relay, self.layer, "exc", ann.Synapse(equations=["w += post.change * pre.held"])
        )

    def seconds_a_sample(self) -> float:
        self.forward.w, self.layer.theta, self.layer.running = (
            self.load("before-w").tolist(),
            self.load("before-theta"),
            0.0,
        )
        self.network.simulate(2.0)
        self.layer.running = 1.0
        self.network.simulate(float(SHARED))
        require_weights(self.folder, w=np.array(self.forward.w))
        steps = 50 * (SHARED + 2)
        return seconds(lambda: self.network.simulate(float(steps))) / steps


def race(folder: Path, report: Report, kind: type[Peer], work: str) -> None:
    by_hand, own = (partial(ours, name, folder) for name in [kind.name, f"{kind.name}-equations"])
    by_hand()
    expected = {path.stem[6:]: np.load(path) for path in folder.glob("after-*.npy")}
    own()
    require_weights(folder, **expected)
    report.race(work, "Hand-written Rust", (lambda: by_hand().seconds / kind.samples, own), kind.samples)

    peers = [kind(folder, storage, threads) for storage in ["lil", "csr", "dense"] for threads in [1, 2]]
    times = [min(peer.seconds_a_sample() for _ in range(2)) for peer in peers]
    for peer, taken in zip(peers, times, strict=True):
        say_once(f"ANNarchy, {kind.name}, {peer.storage} on {peer.threads}: {1e3 * taken:.3g} ms")
    peer = peers[times.index(min(times))]
    name = f"ANNarchy's fastest: {peer.storage}, {['one thread', 'two threads'][peer.threads - 1]}"
    report.race(work, name, (peer.seconds_a_sample, own), kind.samples)


def run(root: Path, report: Report) -> None:
    # On input with a mean, most BCM units fall silent, and we would skip them.
    races: list[tuple[type[Peer], str, Array]] = [
        (Foldiak, "Földiák as equations, 100 steps", digits()),
        (Bcm, "BCM as equations, one sample", digits() - digits().mean(axis=0)),
    ]
    for kind, work, samples in races:
        (folder := root / kind.name).mkdir()
        np.save(folder / "input.npy", samples)
        np.save(folder / "shared.npy", samples[:SHARED])
        race(folder, report, kind, work)
    taken = [1e3 * ours("first-sample", folder).seconds for _ in range(ROUNDS)]
    report.note(f"From reading Földiák's equations to the end of the first sample takes {spread(taken)} ms.")
