"""A trained model as a PyTorch module. Each step acts on axis 1, which holds units or channels."""

from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from . import _native
from ._arguments import Singles, warn


class Rectify(nn.Module):  # type: ignore[misc]
    """max(0, u) to a power, after taking off the mean over the units if it is a triangle."""

    def __init__(self, power: float = 1.0, triangle: bool = False) -> None:
        super().__init__()
        self.power, self.triangle = power, triangle

    def forward(self, u: Tensor) -> Tensor:
        return torch.relu(u - u.mean(1, keepdim=True) if self.triangle else u) ** self.power

    def extra_repr(self) -> str:
        return f"power={self.power}, triangle={self.triangle}"


class Scale(nn.Module):  # type: ignore[misc]
    """Multiplies by a gain, and may split into ON and OFF channels."""

    def __init__(self, gain: float, on_off: bool = False) -> None:
        super().__init__()
        self.gain, self.on_off = gain, on_off

    def forward(self, x: Tensor) -> Tensor:
        return torch.relu(torch.cat([x, -x], 1) * self.gain) if self.on_off else x * self.gain


class Centre(nn.Module):  # type: ignore[misc]
    """Takes off a mean, which is held in two parts so that single precision loses none of its digits."""

    def __init__(self, mean: list[float]) -> None:
        super().__init__()
        exact = torch.tensor(mean, dtype=torch.float64)
        self.register_buffer("high", exact.float())
        self.register_buffer("low", (exact - exact.float()).float())

    def forward(self, x: Tensor) -> Tensor:
        return (x - self.high - self.low).to(self.high.dtype)


class Standardise(nn.Module):  # type: ignore[misc]
    """Brings each row to mean 0 and to about variance 1."""

    def __init__(self, floor: float) -> None:
        super().__init__()
        self.floor = floor

    def forward(self, x: Tensor) -> Tensor:
        return (x - x.mean(1, keepdim=True)) / (x.var(1, keepdim=True) + self.floor).sqrt()


class Nearness(nn.Module):  # type: ignore[misc]
    """How much nearer each centre is than the average."""

    def __init__(self, mean: Singles, centres: Singles) -> None:
        super().__init__()
        self.register_buffer("mean", torch.tensor(mean))
        self.centres = nn.Parameter(torch.tensor(centres))

    def forward(self, x: Tensor) -> Tensor:
        x = x - self.mean
        squares = x.square().sum(1, keepdim=True) - 2 * x @ self.centres.T + self.centres.square().sum(1)
        # The floor keeps the root's slope finite.
        distances = squares.clamp(min=1e-20).sqrt()
        return torch.relu(distances.mean(1, keepdim=True) - distances)


class Frozen(nn.Module):  # type: ignore[misc]
    """A model that antihebb runs."""

    def __init__(self, trained: _native.Trained, layer: int) -> None:
        super().__init__()
        self.trained, self.layer = trained, layer

    def forward(self, x: Tensor) -> Tensor:
        return torch.from_numpy(self.trained.respond(self.layer, x.detach().float().cpu().numpy())).to(x)


class Patchwise(nn.Module):  # type: ignore[misc]
    """Hands each patch to some steps as a row."""

    def __init__(self, kernel: int, stride: int, steps: list[nn.Module]) -> None:
        super().__init__()
        self.kernel, self.stride, self.steps = kernel, stride, nn.Sequential(*steps)

    def forward(self, x: Tensor) -> Tensor:
        patches = x.unfold(2, self.kernel, self.stride).unfold(3, self.kernel, self.stride)
        codes = self.steps(patches.permute(0, 2, 3, 1, 4, 5).flatten(3).flatten(0, 2))
        return codes.reshape(-1, patches.shape[2], patches.shape[3], codes.shape[1]).permute(0, 3, 1, 2)


class GridPool(nn.Module):  # type: ignore[misc]
    """Pools over parts of each side, of which the first are the larger."""

    def __init__(self, kind: str, parts: int) -> None:
        super().__init__()
        self.kind, self.parts = kind, parts

    def forward(self, x: Tensor) -> Tensor:
        for axis in (2, 3):
            edges = [-(-part * x.shape[axis] // self.parts) for part in range(1, self.parts)]
            pieces = x.tensor_split(edges, axis)
            x = torch.stack(
                [own.amax(axis) if self.kind == "max" else own.mean(axis) for own in pieces], axis
            )
        return x


def _linear(weight: Singles, bias: Singles | None = None, mean: Singles | None = None) -> nn.Linear:
    """`weight @ (x - mean) + bias`."""
    if mean is not None:
        bias = ((0 if bias is None else bias) - weight.astype(float) @ mean).astype(np.float32)
    # On no device, so that it draws no random numbers.
    linear = nn.Linear(weight.shape[1], len(weight), bias is not None, device="meta")
    linear.weight = nn.Parameter(torch.tensor(weight))
    linear.bias = None if bias is None else nn.Parameter(torch.tensor(bias))
    return linear


def _response(
    trained: _native.Trained, number: int, layer: dict[str, Any], arrays: dict[str, Singles], width: int
) -> list[nn.Module]:
    """The steps of a layer's model, on rows."""
    # The forms that are written out here would give lesioned units a part.
    name, own = "a lesioned model" if "lesion.units" in arrays else layer["model"], layer["set"]
    if name == "softhebb":
        steps: list[nn.Module] = [_linear(arrays["forward"])] + [Rectify(triangle=True)] * own["triangle"]
        return steps + (
            [] if own["code_sharpness"] is None else [Scale(own["code_sharpness"]), nn.Softmax(1)]
        )
    if name == "krotov":
        return [_linear(arrays["forward"]), Rectify(own["code_power"])]
    if name in ("random", "random-gabor"):
        return [_linear(arrays["forward"], arrays["bias"], arrays["mean"]), nn.ReLU()]
    if name == "kmeans":
        return [Nearness(arrays["mean"], arrays["forward"])]
    if trained.describe()["linear"][number - 1]:
        bias = trained.respond(number, np.zeros((1, width), np.float32))[0]
        # So large that the bias costs the weights no digit.
        weight = (trained.respond(number, 2**20 * np.eye(width, dtype=np.float32)) - bias).T / 2**20
        return [_linear(np.ascontiguousarray(weight), bias)]
    warn(f"layer {number} ({name}) has no form in PyTorch: it runs in antihebb, and passes no gradient")
    return [Frozen(trained, number)]


def _layer(trained: _native.Trained, number: int, layer: dict[str, Any], shape: list[int]) -> nn.Sequential:
    prefix, kernel = f"{number - 1}.", layer["kernel"]
    steps: list[nn.Module] = []
    arrays = {name.removeprefix(prefix): array for name, array in trained.arrays() if name.startswith(prefix)}
    width = shape[0] * (kernel**2 if kernel else shape[1] * shape[2])
    # This refuses a layer that has not had its turn.
    trained.respond(number, np.zeros((0, width), np.float32))
    if layer["batch_norm"]:
        steps.append(norm := nn.BatchNorm2d(shape[0], affine=False))
        norm.running_mean, norm.running_var = (
            torch.tensor(arrays[f"norm.{x}"]) for x in ("mean", "variance")
        )
    on_rows: list[nn.Module] = [Standardise(layer["patch_norm"])] if layer["patch_norm"] else []
    on_rows += [_linear(arrays["zca.matrix"], mean=arrays["zca.mean"])] if layer["zca"] else []
    is_plain = not on_rows
    on_rows += _response(trained, number, layer, arrays, width)
    if layer["padding"]:
        steps.append((nn.ReflectionPad2d if layer["reflect"] else nn.ZeroPad2d)(layer["padding"]))
    if not kernel:
        steps += [nn.Flatten(), *on_rows, nn.Unflatten(1, (layer["units"], 1, 1))]
    elif is_plain and isinstance(linear := on_rows[0], nn.Linear):
        convolution = nn.Conv2d(shape[0], layer["units"], kernel, layer["stride"], device="meta")
        convolution.weight = nn.Parameter(linear.weight.detach().reshape(convolution.weight.shape))
        convolution.bias = linear.bias
        steps += [convolution, *on_rows[1:]]
    else:
        steps.append(Patchwise(kernel, layer["stride"], on_rows))
    if layer["activation"] != "identity":
        steps.append(Rectify(layer["power"], layer["activation"] == "triangle"))
    if (pool := layer["pool"]) and pool["grid"]:
        steps.append(GridPool(pool["kind"], pool["grid"]))
    elif pool:
        kind = nn.MaxPool2d if pool["kind"] == "max" else nn.AvgPool2d
        steps.append(kind(pool["size"], pool["stride"], pool["padding"]))
    return nn.Sequential(*steps)


def _preparation(trained: _native.Trained, steps: dict[str, Any]) -> nn.Sequential:
    whole = nn.Sequential()
    if steps["mean"]:
        whole.append(Centre(steps["mean"]))
    if (matrix := trained.whitening()) is not None:
        whole.append(_linear(matrix).requires_grad_(False))
    return whole.append(Scale(steps["gain"], steps["on_off"]))


def module(trained: _native.Trained) -> nn.Sequential:
    facts, whole = trained.describe(), nn.Sequential()
    before = facts["preprocessing"]
    if before["resize"] or before["whitening"] and not before["patches"]:
        raise ValueError(
            "resizing and whitening have no form in PyTorch: train the model on the prepared input"
        )
    whole.add_module("rows", nn.Flatten())
    if before["gain"] != 1 or before["on_off"]:
        whole.add_module("scale", Scale(before["gain"], before["on_off"]))
    if "preparation" in before:
        whole.add_module("preparation", _preparation(trained, before["preparation"]))
    if not (shapes := facts["shapes"]):
        layer = {"model": facts["model"], "set": facts["params"]}
        steps = _response(trained, 1, layer, dict(trained.arrays()), facts["model_inputs"])
        whole.add_module("layer1", nn.Sequential(*steps))
        return whole.eval()
    whole.add_module("pictures", nn.Unflatten(1, tuple(shapes[0])))
    for number, layer in enumerate(facts["params"]["layer"].values(), 1):
        whole.add_module(f"layer{number}", _layer(trained, number, layer, shapes[number - 1]))
    whole.add_module("codes", nn.Flatten())
    return whole.eval()
