"""Times SAILnet, LCA, Krotov and Hopfield's rule and the probe beside their peers, all on two threads."""

import json
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numba
import numpy as np
import spams
import torch
from harness import Array, Report, Timing, ours, require_close, say_once, seconds
from sklearn.decomposition import MiniBatchDictionaryLearning
from sklearn.linear_model import LogisticRegression, RidgeClassifier
from sklearn.preprocessing import StandardScaler
from threadpoolctl import threadpool_limits

THREADS = 2
BATCH = 100
#: λ of the lasso.
THRESHOLD = 0.1

Work = Callable[[], Any]


def set_up(folder: Path, model: str, samples: int = 0, **params: Any) -> None:
    (folder / "model.json").write_text(json.dumps({"model": model, "samples": samples, "params": params}))


def state(folder: Path, when: str, *names: str) -> list[Array]:
    return [np.load(folder / f"{when}-{name}.npy") for name in names]


def patches(folder: Path, side: int) -> Array:
    """Whitened, with a variance of 0.1."""
    ours("signed-patches", folder, size=side)
    return np.asarray(np.load(folder / "input.npy"))


def fastest(peers: dict[str, Work]) -> tuple[str, Work]:
    times = {name: min(seconds(work) for _ in range(2)) for name, work in peers.items()}
    say_once(", ".join(f"{name}: {taken:.2f} s" for name, taken in times.items()))
    return min(peers.items(), key=lambda peer: times[peer[0]])


def on_two_threads(benchmark: Callable[[Path, Report], None]) -> Callable[[Path, Report], None]:
    def run(folder: Path, report: Report) -> None:
        torch.set_num_threads(THREADS)
        torch.set_flush_denormal(True)
        numba.set_num_threads(THREADS)
        with threadpool_limits(THREADS), torch.inference_mode(), warnings.catch_warnings(action="ignore"):
            benchmark(folder, report)
        torch.set_flush_denormal(False)

    return run


def standardised(x: Array) -> Array:
    return np.asarray((x - x.mean(1, keepdims=True)) / x.std(1, ddof=1, keepdims=True))


def torch_sailnet(start: list[Array], samples: Array) -> Array:
    w, lateral, theta = (torch.tensor(array) for array in start)
    for x in torch.tensor(standardised(samples)).split(BATCH):
        drive = x @ w.T
        v, spikes, n = torch.zeros((3, *drive.shape))
        for _ in range(50):
            v.lerp_(torch.addmm(drive, spikes, lateral, alpha=-1), 0.1)
            n += torch.ge(v, theta, out=spikes)
            v.masked_fill_(v > theta, 0)
        lateral.addmm_(n.T, n, alpha=1 / BATCH).sub_(0.05**2).clamp_(min=0).fill_diagonal_(0)
        w.mul_(1 - 0.01 * n.square().mean(0)[:, None]).addmm_(n.T, x, alpha=0.01 / BATCH)
        theta += 0.1 * (n.mean(0) - 0.05)
    return np.asarray(w.numpy())


@numba.njit(parallel=True, fastmath=True)  # type: ignore[untyped-decorator]
def numba_batch(w: Array, lateral: Array, theta: Array, x: Array, drives: Array) -> None:
    """A spike adds one row of lateral weights, and the rules visit only the units that spiked."""
    units, f = len(w), np.float32
    n = np.zeros((len(x), units), f)
    active, sizes = np.empty((len(x), units), np.int32), np.zeros(len(x), np.int32)
    for b in numba.prange(len(x)):
        v, fired, drive = np.zeros(units, f), np.empty(units, np.int32), drives[b]
        for _ in range(50):
            count = 0
            for k in range(units):
                v[k] = f(0.9) * v[k] + f(0.1) * drive[k]
                count += v[k] >= theta[k]
            found = k = 0
            while found < count:
                if v[k] >= theta[k]:
                    fired[found], v[k] = k, 0
                    active[b, sizes[b]] = k
                    sizes[b] += n[b, k] == 0
                    n[b, k] += 1
                    found += 1
                k += 1
            for sender in fired[:count]:
                # The next step's decay leaves a tenth of the weight.
                for k in range(units):
                    v[k] -= f(0.1 / 0.9) * lateral[sender, k]
    by_unit, share = np.ascontiguousarray(n.T), f(1 / len(x))
    for j in numba.prange(units):
        row, own = lateral[j], by_unit[j]
        w[j] *= f(1) - f(0.01) * share * (own * own).sum()
        for b in np.flatnonzero(own):
            for i in range(x.shape[1]):
                w[j, i] += f(0.01) * share * own[b] * x[b, i]
            for k in active[b, : sizes[b]]:
                row[k] += share * own[b] * n[b, k]
        for k in range(units):
            row[k] = max(row[k] - f(0.0025), f(0))
        row[j] = 0
        theta[j] += f(0.1) * (share * own.sum() - f(0.05))


def numba_sailnet(start: list[Array], samples: Array, blas_threads: int) -> Array:
    w, lateral, theta = (array.copy() for array in start)
    with threadpool_limits(blas_threads, "blas"):
        for x in np.split(standardised(samples), len(samples) // BATCH):
            numba_batch(w, lateral, theta, x, x @ w.T)
    return w


def require_same_step(what: str, folder: Path, batch: Array, theirs: Array, limit: float) -> None:
    np.save(folder / "shared.npy", batch)
    ours("learn", folder, THREADS)
    (before,), (after,) = state(folder, "before", "forward"), state(folder, "after", "forward")
    require_close(what, float(np.linalg.norm(theirs - after) / np.linalg.norm(after - before)), limit)


@on_two_threads
def sailnet(folder: Path, report: Report) -> None:
    samples = patches(folder, 16)[:20_000]
    set_up(folder, "sailnet", 300_000)
    ours("start", folder, THREADS)
    start = state(folder, "before", "forward", "lateral", "thresholds")
    # Rounding moves a spike now and then.
    for name, theirs in [
        ("torch", torch_sailnet(start, samples[:BATCH])),
        ("Numba", numba_sailnet(start, samples[:BATCH], 1)),
    ]:
        require_same_step(f"One step of SAILnet in {name}", folder, samples[:BATCH], theirs, 0.05)
    np.save(folder / "shared.npy", samples)
    work, own = "SAILnet, 1,536 units, one patch", partial(ours, "learn", folder, THREADS)
    dense = partial(torch_sailnet, start, samples[:400])
    report.race(work, "The dense loop in torch", (lambda: seconds(dense) / 400, own), len(samples))
    _, driven = fastest(
        {f"BLAS on {n}": partial(numba_sailnet, start, samples[:10_000], n) for n in (1, THREADS)}
    )
    report.race(work, "Event-driven Numba", (lambda: seconds(driven) / 10_000, own), len(samples))


def objective(atoms: Array, x: Array, codes: Array) -> float:
    return float(
        ((x - codes.astype(float) @ atoms) ** 2).sum() / 2 + THRESHOLD * np.abs(codes).sum(dtype=float)
    )


def torch_lca(atoms: Array, x: Array, step: float, steps: int) -> Array:
    a = torch.tensor(atoms)
    inhibition, codes = a @ a.T - torch.eye(len(a)), []
    for drive in (torch.tensor(x) @ a.T).split(500):
        u, net = torch.zeros((2, *drive.shape))
        for _ in range(steps):
            u.lerp_(
                torch.addmm(
                    drive, torch.nn.functional.softshrink(u, THRESHOLD), inhibition, alpha=-1, out=net
                ),
                step,
            )
        codes.append(torch.nn.functional.softshrink(u, THRESHOLD))
    return np.asarray(torch.cat(codes).numpy())


def least(amounts: Iterable[float], is_enough: Callable[[int], bool]) -> int | None:
    return next((int(amount) for amount in amounts if is_enough(int(amount))), None)


@on_two_threads
def lca(folder: Path, report: Report) -> None:
    """Each side has its quickest settings that come within a thousandth of the lasso's minimum."""
    x = patches(folder, 16)[-2_000:]
    np.save(folder / "shared.npy", x)
    set_up(folder, "lca", 20_000, units=512, rate=0.1)
    ours("start", folder, THREADS)
    (atoms,) = state(folder, "before", "forward")

    def encoded(tolerance: float) -> Array:
        set_up(folder, "lca", units=512, solver={"tolerance": tolerance})
        ours("encode", folder, THREADS)
        return np.asarray(np.load(folder / "output.npy"))

    exact = encoded(1e-5)

    def is_near(codes: Array) -> bool:
        rows = slice(len(codes))
        return objective(atoms, x[rows], codes) <= 1.001 * objective(atoms, x[rows], exact[rows])

    def steps_at(step: float) -> int | None:
        return least(
            np.geomspace(20, 1_000, 25), lambda steps: is_near(torch_lca(atoms, x[:200], step, steps))
        )

    steps, step = min((steps, step) for step in (0.1, 0.15, 0.2, 0.3, 0.4, 0.5) if (steps := steps_at(step)))
    tolerance = next(tolerance for tolerance in np.geomspace(0.02, 1e-4, 24) if is_near(encoded(tolerance)))
    say_once(f"LCA: torch takes {steps} steps of {step}, and we a tolerance of {tolerance:.1e}")
    sides = (
        lambda: seconds(partial(torch_lca, atoms, x, step, steps)) / len(x),
        partial(ours, "encode", folder, THREADS),
    )
    report.race("LCA, 512 atoms, one patch", "The same dynamics in torch", sides, len(x))


@on_two_threads
def dictionary(folder: Path, report: Report) -> None:
    """A peer learns from 32,000 patches, and we until our objective on other patches is as low.

    Of each peer's settings, those count against which our lead is least.
    """
    all_patches, units = patches(folder, 12), 256
    train, test = all_patches[:-1_000], np.asfortranarray(all_patches[-1_000:].T, float)
    np.save(folder / "input.npy", train)

    def score(atoms: Array) -> float:
        codes = spams.lasso(test, D=np.asfortranarray(atoms.T, float), lambda1=THRESHOLD, numThreads=THREADS)
        return objective(atoms, test.T, codes.toarray().T)

    def own(rate: float, tolerance: float, samples: int) -> tuple[float, float]:
        """Our seconds and our objective."""
        set_up(folder, "lca", samples, units=units, rate=rate, solver={"tolerance": tolerance})
        return ours("start", folder, THREADS).seconds, score(state(folder, "before", "forward")[0])

    def with_spams(batch: int, samples: int) -> Array:
        options = {
            "K": units,
            "lambda1": THRESHOLD,
            "batchsize": batch,
            "iter": samples // batch,
            "verbose": False,
        }
        return np.asarray(spams.trainDL(train.T, numThreads=THREADS, **options).T)

    def with_sklearn(batch: int, sweeps: int, samples: int) -> Array:
        learner = MiniBatchDictionaryLearning(
            units, alpha=THRESHOLD, fit_algorithm="cd", transform_max_iter=sweeps, random_state=0
        )
        learner.set_params(dict_init=train[-units:] / np.linalg.norm(train[-units:], axis=1, keepdims=True))
        for start in range(0, samples, batch):
            learner.partial_fit(train[start % len(train) :][:batch])
        return np.asarray(learner.components_)

    settings = product((0.03, 0.05, 0.08), (0.01, 0.03), (24_000, 32_000, 44_000, 60_000, 80_000))
    runs = sorted((*own(*setting), setting) for setting in settings)

    def matched(learn: Callable[[int], Array]) -> tuple[float, Work, tuple[float, float, int]]:
        """Our lead, the peer's work, and our quickest settings."""
        found, work = [], partial(learn, 32_000)
        taken = seconds(lambda: found.append(work()))
        goal = score(found[0])
        for ours_taken, reached, setting in runs:
            if reached <= goal:
                say_once(f"A dictionary: {goal:.1f} in {taken:.1f} s, and we with {setting}")
                return taken / ours_taken, work, setting
        raise SystemExit(f"no run of ours reaches the peer's objective of {goal:.1f}")

    for name, learners in [
        ("SPAMS", [partial(with_spams, batch) for batch in (64, 256)]),
        ("scikit-learn", [partial(with_sklearn, *setting) for setting in product((64, 256), (10, 40))]),
    ]:
        _, work, setting = min(map(matched, learners), key=lambda match: match[0])
        own(*setting)
        sides = (partial(seconds, work), partial(ours, "start", folder, THREADS))
        report.race("A dictionary of 256 atoms", name, sides)


def torch_krotov(start: Array, samples: Array) -> Array:
    """As the equations read."""
    w = torch.tensor(start)
    for x in torch.tensor(samples).split(BATCH):
        currents = x @ (w * w.abs()).T
        ranks = currents.topk(7).indices
        g = torch.zeros_like(currents).scatter_(1, ranks[:, :1], 1).scatter_(1, ranks[:, 6:], -0.4)
        change = torch.addmm(w * -(g * currents).sum(0)[:, None], g.T, x)
        w.add_(change, alpha=0.04 / float(change.abs().max()))
    return np.asarray(w.numpy())


def torch_krotov_by_rows(start: Array, samples: Array, sparse: bool) -> Array:
    """Keeps the powers of the weights, and changes only the rows that learn."""
    w = torch.tensor(start)
    powers, g = w * w.abs(), torch.tensor([1, -0.4]).repeat(BATCH)[:, None]
    powers = powers.T.contiguous().T if sparse else powers
    for x in torch.tensor(samples).split(BATCH):
        currents, ranks = ((x.to_sparse_csr() if sparse else x) @ powers.T).topk(7)
        rows, places = ranks[:, ::6].flatten().unique(return_inverse=True)
        steps = g * (x.repeat_interleave(2, 0) - currents[:, ::6].reshape(-1, 1) * w[rows[places]])
        change = torch.zeros(len(rows), w.shape[1]).index_add_(0, places, steps)
        new = w[rows].add_(change, alpha=0.04 / float(change.abs().max()))
        w[rows], powers[rows] = new, new * new.abs()
    return np.asarray(w.numpy())


@on_two_threads
def krotov(folder: Path, report: Report) -> None:
    ours("mnist", folder)
    samples = np.load(folder / "input.npy")[:30_000]
    set_up(folder, "krotov", 50_000)
    ours("start", folder, THREADS)
    (start,) = state(folder, "before", "forward")
    peers: dict[str, Callable[[Array, Array], Array]] = {"as written": torch_krotov}
    peers |= {
        f"sparse input {sparse}": partial(torch_krotov_by_rows, sparse=sparse) for sparse in (False, True)
    }
    for name, learn in peers.items():
        require_same_step(
            f"One step of Krotov's rule, {name}", folder, samples[:BATCH], learn(start, samples[:BATCH]), 1e-2
        )
    np.save(folder / "shared.npy", samples)
    works: dict[str, Work] = {name: partial(learn, start, samples[:10_000]) for name, learn in peers.items()}
    own = partial(ours, "learn", folder, THREADS)
    for name, work in [
        ("Its equations in torch", works.pop("as written")),
        ("torch, changing only the rows that learn", fastest(works)[1]),
    ]:
        report.race(
            "Krotov and Hopfield, 2,000 units, one digit",
            name,
            (partial(each, work, 10_000), own),
            len(samples),
        )


def each(work: Work, items: int) -> float:
    return seconds(work) / items


@on_two_threads
def probe(folder: Path, report: Report) -> None:
    """At our penalty. Both sides may stop within 0.1 points of our converged accuracy."""
    ours("mnist", folder)
    digits, labels = np.load(folder / "input.npy"), np.load(folder / "labels.npy").astype(int).ravel()
    # The last ten thousand are tested, so the first are also learned from with their pixels shifted.
    digits = np.vstack([np.roll(digits[:10_000], 1, axis=1), digits])
    (known, tested), rng = np.split(np.hstack([labels[:10_000], labels]), [60_000]), np.random.default_rng(0)
    codes = np.maximum((digits - digits.mean(0)) @ rng.standard_normal((784, 2_000), np.float32), 0)
    np.save(folder / "input.npy", codes)
    np.save(folder / "labels.npy", known[:, None])

    def own(**settings: Any) -> tuple[Timing, float]:
        (folder / "model.json").write_text(json.dumps(settings))
        return ours("probe", folder, THREADS), float((np.load(folder / "output.npy") == tested).mean())

    def theirs(classifier: Any) -> Callable[[], float]:
        scaler = StandardScaler()
        classifier.fit(scaler.fit_transform(codes[:60_000]), known)
        return lambda: float(classifier.score(scaler.transform(codes[60_000:]), tested))

    for readout in ("logistic", "ridge"):
        whole, accuracy = own(readout=readout)
        penalty, goal = float((folder / "penalty").read_text()), accuracy - 0.001
        report.note(
            f"A {readout} probe on 60,000 x 2,000 takes {whole.seconds:.0f} s with the choice of its penalty."
        )
        strength = 60_000 * penalty
        if readout == "ridge":
            name, peer = "RidgeClassifier", RidgeClassifier(strength, solver="cholesky", copy_X=False)
        else:
            name, peer = "LogisticRegression", LogisticRegression(C=1 / strength)
            steps = next(
                n for n in (20, 28, 40, 56, 80, 112, 160) if theirs(peer.set_params(max_iter=n))() >= goal
            )
            say_once(f"The probe: scikit-learn takes {steps} steps of L-BFGS to an accuracy of {goal:.4f}")
        next(
            t
            for t in (0.1, 0.03, 0.01, 1e-3, 1e-4)
            if own(readout=readout, penalty=penalty, tolerance=t)[1] >= goal
        )
        sides = (partial(seconds, partial(theirs, peer)), partial(ours, "probe", folder, THREADS))
        report.race(f"A {readout} probe, 60,000 x 2,000", f"scikit-learn's {name}", sides)
