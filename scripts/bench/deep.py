"""Deep SoftHebb, beside the same network in PyTorch."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import torch
from harness import Array, Report, ours, require_close
from later import THREADS, Work, each, fastest, on_two_threads, set_up, state
from torch import Tensor
from torch.nn import functional as F

BATCH = 10
SHAPE = (3, 32, 32)

#: Each layer's kernel, inverse temperature, rate, power and pool.
LAYERS: list[tuple[int, float, float, float, Callable[[Tensor], Tensor]]] = [
    (5, 1.0, 0.08, 0.7, lambda x: F.max_pool2d(x, 4, 2, 1)),
    (3, 0.65, 0.005, 1.4, lambda x: F.max_pool2d(x, 4, 2, 1)),
    (3, 0.25, 0.01, 1.0, lambda x: F.avg_pool2d(x, 2)),
]

#: The operations of the convolutions on one picture: as written, and with 3x3 kernels in Winograd's form.
PRODUCTS = [2 * 1024 * 75 * 96, 2 * 256 * 864 * 384, 2 * 64 * 3456 * 1536]
DONE = PRODUCTS[0] + sum(PRODUCTS[1:]) / 4


class Network:
    def __init__(self, folder: Path, layout: torch.memory_format) -> None:
        self.layout, self.layers = layout, []
        for index, (kernel, *_) in enumerate(LAYERS):
            names = (f"{index}.{name}" for name in ("forward", "norm.mean", "norm.variance"))
            rows, mean, variance = map(torch.tensor, state(folder, "before", *names))
            kernels = rows.reshape(len(rows), -1, kernel, kernel).contiguous(memory_format=layout)
            self.layers.append((kernels, mean, variance))

    def run(self, pictures: Array, batch: int, learns: bool) -> Tensor:
        codes = []
        for x in torch.from_numpy(pictures).reshape(-1, *SHAPE).split(batch):
            for (w, mean, variance), (kernel, sharpness, rate, power, pool) in zip(
                self.layers, LAYERS, strict=True
            ):
                x = F.pad(F.batch_norm(x, mean, variance, training=learns), [kernel // 2] * 4, "reflect")
                x = x.contiguous(memory_format=self.layout)
                u = F.conv2d(x, w)
                if learns:
                    update(w, x, u, sharpness, rate)
                # As on our side, the power follows the maximum, and learning does not pool the last layer.
                if not learns or w is not self.layers[-1][0]:
                    x = pool(u.sub_(u.mean(1, keepdim=True)).relu_()).pow_(power)
            codes += [] if learns else [x.flatten(1)]
        return torch.cat(codes or [x])


def update(w: Tensor, x: Tensor, u: Tensor, sharpness: float, rate: float) -> None:
    by_place = u.permute(0, 2, 3, 1)
    # The floor keeps subnormal numbers, which are slow, out of the product.
    y = F.threshold_(torch.softmax(sharpness * by_place, 3), 1e-12, 0).neg_()
    winners = by_place.argmax(3, keepdim=True)
    y.scatter_(3, winners, -y.gather(3, winners))
    d = torch.nn.grad.conv2d_weight(x, w.shape, y.permute(0, 3, 1, 2))
    d.addcmul_((y * by_place).sum((0, 1, 2)).view(-1, 1, 1, 1), w, value=-1)
    lengths = torch.linalg.vector_norm(w, dim=(1, 2, 3), keepdim=True)
    low, high = torch.aminmax(d)
    w.addcmul_(rate * ((lengths - 1).abs() + 1e-10).sqrt() / (max(-low, high) + 1e-30), d)


@on_two_threads
def run(folder: Path, report: Report) -> None:
    """On patches of the shipped scenes, three to a picture."""
    ours("signed-patches", folder, size=32)
    pictures = np.load(folder / "input.npy")[:6_000].reshape(2_000, -1)
    np.save(folder / "input.npy", pictures)
    set_up(folder, "softhebb-deep", len(pictures))
    ours("start", folder, THREADS)
    layouts = {"channels first": torch.contiguous_format, "channels last": torch.channels_last}

    np.save(folder / "shared.npy", pictures[:BATCH])
    ours("encode", folder, THREADS)
    ours("learn", folder, THREADS)
    network = Network(folder, torch.channels_last)
    codes = network.run(pictures[:BATCH], BATCH, False).numpy()
    require_close(
        "Deep SoftHebb's codes", np.abs(codes - np.load(folder / "output.npy")).max() / codes.max(), 1e-4
    )
    network.run(pictures[:BATCH], BATCH, True)
    (before,), (after,) = state(folder, "before", "2.forward"), state(folder, "after", "2.forward")
    error = np.abs(network.layers[2][0].flatten(1).numpy() - after).max() / np.abs(after - before).max()
    require_close("One step of its third layer", error, 1e-2)

    np.save(folder / "shared.npy", pictures[:1_000])
    for work, label, batches in [("learn", "learning from", [BATCH]), ("encode", "encoding", [10, 50])]:
        works: dict[str, Work] = {
            f"{name}, batches of {batch}": partial(
                Network(folder, layout).run, pictures[:200], batch, work == "learn"
            )
            for name, layout in layouts.items()
            for batch in batches
        }
        name, best = fastest(works)
        report.race(
            f"`softhebb-deep`, {label} one picture of 3x32x32",
            f"torch with {name}",
            (partial(each, best, 200), partial(ours, work, folder, THREADS)),
            1_000,
            DONE * (2 if work == "learn" else 1) / THREADS,
        )
    convolution(folder, report)


def convolution(folder: Path, report: Report) -> None:
    """The third layer's alone, with a mean over its places so that little is written."""
    maps = np.random.default_rng(0).standard_normal((1_000, 384, 8, 8), np.float32)
    np.save(folder / "input.npy", maps[:BATCH])
    np.save(folder / "shared.npy", maps)
    layer = {"model": "softhebb", "units": 1536, "kernel": 3, "padding": 1, "whole_batch": True}
    layer |= {"pool": {"kind": "mean", "size": 8}, "set": {"code_sharpness": None, "signed_start": True}}
    set_up(folder, "stack", layers=json.dumps({"shape": maps.shape[1:], "layer": [layer]}))
    ours("start", folder, THREADS)
    w, x = (
        torch.tensor(state(folder, "before", "0.forward")[0]).reshape(-1, 384, 3, 3),
        torch.tensor(maps[:200]),
    )
    w, x = (own.contiguous(memory_format=torch.channels_last) for own in (w, x))

    def peer() -> Array:
        return np.asarray(torch.cat([F.conv2d(some, w, padding=1).mean((2, 3)) for some in x.split(50)]))

    ours("encode", folder, THREADS)
    require_close(
        "A convolution", np.abs(peer() - np.load(folder / "output.npy")[:200]).max() / peer().max(), 1e-4
    )
    sides = (partial(each, peer, 200), partial(ours, "encode", folder, THREADS))
    report.race("A 3x3 convolution, 384x8x8 to 1,536", "torch", sides, len(maps), PRODUCTS[2] / 4 / THREADS)
