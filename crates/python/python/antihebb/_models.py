"""The models. Their defaults are those of the Rust crate, which a test checks."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from ._base import Estimator, OnlineEstimator

Group = dict[str, Any] | str | None


@dataclass(repr=False, eq=False)
class Foldiak(OnlineEstimator):
    """Binary units with Hebbian weights, anti-Hebbian inhibition and moving thresholds (Földiák 1990).

    The three rates are the paper's α, β and γ, `bit_probability` is p and `gain` is λ. Only the thresholds
    learn from the first `warm_up` samples. `solver` has `method`, `step`, `steps` and `tolerance`.
    """

    _model = "foldiak"
    n_components: int = 16
    _: KW_ONLY
    lateral_rate: float = 0.1
    forward_rate: float = 0.02
    threshold_rate: float = 0.02
    bit_probability: float = 0.125
    gain: float = 10.0
    warm_up: int = 100
    warm_up_rate: float = 0.1
    solver: Group = None


@dataclass(repr=False, eq=False)
class FoldiakLinear(OnlineEstimator):
    """Linear units that decorrelate, and span the principal subspace (Földiák 1989).

    Keep `lateral_rate` well above `forward_rate`, or the units merge.
    """

    _model = "foldiak-linear"
    n_components: int = 4
    _: KW_ONLY
    lateral_rate: float = 0.01
    forward_rate: float = 0.002
    solver: Group = None


@dataclass(repr=False, eq=False)
class Competitive(OnlineEstimator):
    """Winner-take-all learning (Rumelhart and Zipser 1985). Losers learn at `loser_share` of the `rate`."""

    _model = "competitive"
    n_components: int = 16
    _: KW_ONLY
    rate: float = 0.02
    loser_share: float = 0.01


@dataclass(repr=False, eq=False)
class _Streaming(OnlineEstimator):
    n_components: int = 8
    _: KW_ONLY
    schedule: Group = None
    centre: bool = True


class GHA(_Streaming):
    """The Generalized Hebbian Algorithm: a streaming PCA (Sanger 1989).

    `centre` takes off the running mean. `schedule` has the first `rate`, whether that is `relative` to the
    input's scale, and the samples to its `halving`.
    """

    _model = "gha"


@dataclass(repr=False, eq=False)
class Oja(_Streaming):
    """The first principal component by Oja's (1982) rule. The parameters are those of `GHA`."""

    _model = "oja"
    n_components: int = 1


class Autoencoder(_Streaming):
    """A linear autoencoder, as Sanger (1989) compares with. The parameters are those of `GHA`."""

    _model = "autoencoder"


@dataclass(repr=False, eq=False)
class _Fomin(OnlineEstimator):
    n_components: int = 24
    _: KW_ONLY
    gain: float = 10.0
    bit_probability: float = 0.0625
    forward_limit: float = 10.0
    lateral_limit: float = 100.0
    forward_rate: float = 0.0001
    lateral_rate: float = 0.0004
    threshold_rate: float = 0.01
    forward_growth: Group = None
    lateral_growth: Group = None
    spread: Group = None
    solver: Group = None


class FominTraditional(_Fomin):
    """Local fields whose inhibition shows their geometry (Fomin and Lőrincz 1995).

    The limits are the paper's α and β. `spread` makes `saturation` and the `forward`, `lateral` and
    `threshold` rates differ between units, by a share.
    """

    _model = "fomin-traditional"


@dataclass(kw_only=True, repr=False, eq=False)
class FominGrowth(_Fomin):
    """`FominTraditional` with weights that act through a sigmoid of `height`, `gain` and `threshold`."""

    _model = "fomin-growth"
    forward_rate: float = 0.0004


@dataclass(repr=False, eq=False)
class Wiltschut(OnlineEstimator):
    """Two layers with gain feedback and learned inhibition: a model of V1 (Wiltschut and Hamker 2009).

    It takes ON and OFF channels. `nonlinearity` is the paper's d_nl, and the decays are α_w, α_a and α_c.
    """

    _model = "wiltschut"
    _non_negative = True
    n_components: int = 288
    _: KW_ONLY
    time_constant: float = 10.0
    nonlinearity: float = 1.0
    self_excitation: float = 2.0
    feedback_gain: float = 1.0
    feedback_hold: int = 5
    rate: float = 0.01
    forward_decay: float = 3.5
    feedback_decay: float = 1.67
    lateral_decay: float = 0.01
    initial_mean: float = 0.0
    initial_spread: float = 0.03
    lateral_rate: float | None = None
    solver: Group = None


@dataclass(repr=False, eq=False)
class HNN(OnlineEstimator):
    """The Hebbian network with learned inhibition of Kermani Kolankeh, Teichmann and Hamker (2015).

    An `inhibition_gain` of zero switches competition off.
    """

    _model = "hnn"
    n_components: int = 288
    _: KW_ONLY
    time_constant: float = 10.0
    inhibition_gain: float = 0.8
    forward_rate: float = 0.02
    lateral_rate: float = 0.02
    lateral_decay: float = 0.1
    threshold_rate: float = 0.01
    decay_rate: float = 0.01
    initial_decay: float = 3.0
    initial_weight: float = 0.02
    unrectified: bool = False
    excitatory: bool = False
    solver: Group = None


@dataclass(repr=False, eq=False)
class PCBC(OnlineEstimator):
    """Predictive coding by divisive input modulation (Spratling 2010), for input from 0 to 1.

    `rate` is β, and the floors are ε1 and ε2. One of `iterations` switches competition off.
    """

    _model = "pcbc"
    _non_negative = True
    n_components: int = 288
    _: KW_ONLY
    iterations: int = 200
    rate: float = 0.0125
    error_floor: float = 0.01
    rate_floor: float = 0.0001
    initial_weight: float = 1.0
    initial_deviation: float | None = None


@dataclass(repr=False, eq=False)
class NMFSC(Estimator):
    """Non-negative matrix factorisation with sparseness constraints (Hoyer 2004).

    `code_sparseness` holds for each unit across the rows of one call, so that a row's code depends on the
    other rows. None is no constraint, and under 32 rows are encoded without it.
    """

    _model = "nmfsc"
    _non_negative = True
    n_components: int = 288
    _: KW_ONLY
    code_sparseness: float | None = 0.85
    basis_sparseness: float | None = None
    iterations: int = 50
    inner_steps: int = 4
    encoding_steps: int = 50
    gradient_steps: bool = False
    tolerance: float = 0.0001


@dataclass(repr=False, eq=False)
class FastICA(Estimator):
    """Independent components (Hyvärinen 1999), at most as many as the input's rank.

    `contrast` is "logcosh", "exp" or "cube", and `approach` is "symmetric" or "deflation".
    """

    _model = "fastica"
    n_components: int = 288
    _: KW_ONLY
    contrast: str = "logcosh"
    approach: str = "symmetric"
    iterations: int = 200
    tolerance: float = 0.0001
