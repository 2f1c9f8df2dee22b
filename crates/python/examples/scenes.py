"""From natural scenes to V1-like fields and their measures. Writes fields.png."""

import matplotlib.pyplot as plt
import numpy as np

import antihebb

train = antihebb.datasets.load("scenes", 50_000).data  # 144 ON and 144 OFF inputs a patch
model = antihebb.Wiltschut(100, random_state=1).fit(train)

codes = model.transform(antihebb.datasets.load("scenes", 5_000, test=True).data)
fits = antihebb.metrics.gabor(model.components_, on_off=True)["fits"]
print(f"sparseness {antihebb.metrics.sparseness(codes)['population']['mean']:.2f}")
print(f"mutual information {antihebb.metrics.mi(codes)['mean']:.4f} nats")
print(f"Gabor functions explain {np.median([fit['explained'] for fit in fits]):.0%}")

on, off = np.hsplit(model.components_, 2)
figure, axes = plt.subplots(10, 10, figsize=(6, 6))
for axis, field in zip(axes.flat, on - off, strict=True):
    axis.imshow(field.reshape(12, 12), cmap="gray", vmin=-abs(field).max(), vmax=abs(field).max())
    axis.axis("off")
figure.savefig("fields.png", bbox_inches="tight")
