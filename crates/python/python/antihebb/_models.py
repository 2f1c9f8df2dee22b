"""The models. `cargo xtask generate` writes this file from their Rust definitions."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from ._arguments import Group
from ._base import Estimator
from ._online import OnlineEstimator

__all__ = [
    "Foldiak",
    "FoldiakLinear",
    "Competitive",
    "Oja",
    "GHA",
    "Autoencoder",
    "FominTraditional",
    "FominGrowth",
    "Wiltschut",
    "HNN",
    "PCBC",
    "NMFSC",
    "FastICA",
    "Sparsenet",
    "LCA",
    "SAILnet",
    "PSP",
    "NSM",
    "KrotovHopfield",
    "SoftHebb",
    "RandomProjections",
    "RandomGabors",
    "PCA",
    "KMeans",
]


@dataclass(repr=False, eq=False)
class Foldiak(OnlineEstimator):
    """Binary units with Hebbian weights, anti-Hebbian inhibition and moving thresholds.

    Parameters
    ----------
    n_components : int or None, default=None
        n: the size of the layer. None is 16.
    lateral_rate : float, default=0.1
        α: the rate of the anti-Hebbian rule.
    forward_rate : float, default=0.02
        β: the rate of the Hebbian rule.
    threshold_rate : float, default=0.02
        γ: the rate of the threshold rule.
    bit_probability : float, default=0.125
        p: how often each unit should fire.
    gain : float, default=10.0
        λ: the steepness of the logistic function.
    warm_up : int, default=100
        The number of first samples, from which only the thresholds learn.
    warm_up_rate : float, default=0.1
        γ during the warm-up.
    solver : dict or None, default=None
        How the layer settles. The paper names no method. A dict of the keys that change.

        method : {"euler", "exponential_euler", "rk4"}, default="euler"
            How one step is taken.
        step : float, default=0.1
            The step h, in the time unit of the dynamics. Where the state swings or runs away, it is
            shortened.
        steps : int, default=2000
            The number of steps; with a tolerance, the most that are taken.
        tolerance : float or None, default=0.001
            Stop as soon as no slope is larger than this in magnitude.
        fixed_step : bool, default=False
            Never shorten the step, as in a paper that prints it.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 50000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Földiák (1990), Forming sparse representations by local anti-Hebbian learning.

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.Foldiak(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "foldiak"
    n_components: int | None = None
    _: KW_ONLY
    lateral_rate: float = 0.1
    forward_rate: float = 0.02
    threshold_rate: float = 0.02
    bit_probability: float = 0.125
    gain: float = 10.0
    warm_up: int = 100
    warm_up_rate: float = 0.1
    solver: Group = None
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class FoldiakLinear(OnlineEstimator):
    """Linear units that decorrelate, and span the principal subspace.

    Parameters
    ----------
    n_components : int or None, default=None
        The dimension of the subspace. None is as many as suit the input, and at most 4.
    lateral_rate : float, default=0.01
        The rate of the anti-Hebbian rule. Keep it well above `forward_rate`, or the units merge.
    forward_rate : float, default=0.002
        The rate of Oja's rule.
    solver : dict or None, default=None
        How the layer settles. A dict of the keys that change.

        method : {"euler", "exponential_euler", "rk4"}, default="euler"
            How one step is taken.
        step : float, default=0.25
            The step h, in the time unit of the dynamics. Where the state swings or runs away, it is
            shortened.
        steps : int, default=2000
            The number of steps; with a tolerance, the most that are taken.
        tolerance : float or None, default=0.0001
            Stop as soon as no slope is larger than this in magnitude.
        fixed_step : bool, default=False
            Never shorten the step, as in a paper that prints it.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 200000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Földiák (1989), as described in section 7 of Földiák (1990).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.FoldiakLinear(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "foldiak-linear"
    n_components: int | None = None
    _: KW_ONLY
    lateral_rate: float = 0.01
    forward_rate: float = 0.002
    solver: Group = None
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class Competitive(OnlineEstimator):
    """A layer in which one winner takes all.

    Parameters
    ----------
    n_components : int or None, default=None
        The number of clusters. None is 16.
    rate : float, default=0.02
        The winner's learning rate.
    loser_share : float, default=0.01
        The fraction of that rate at which the losers learn, which draws unused units toward the
        data.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 50000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Rumelhart and Zipser (1985), as described in section 4 of Földiák (1990).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.Competitive(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "competitive"
    n_components: int | None = None
    _: KW_ONLY
    rate: float = 0.02
    loser_share: float = 0.01
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class Oja(OnlineEstimator):
    """The first principal component, from a stream.

    Parameters
    ----------
    n_components : int or None, default=None
        The number of components. None is as many as suit the input, and at most 1.
    schedule : dict or None, default=None
        The learning rate. A dict of the keys that change.

        rate : float, default=0.2
            γ at the start.
        relative : bool, default=True
            Divide it by the input's mean squared length so far, so that it suits input of any
            scale.
        halving : int or None, default=2000
            After t samples the rate is divided by `1 + t/halving`. `None` keeps it constant.
    centre : bool, default=True
        Take off the input's running mean.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned is the rule's local form, and plain its matrix form.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 500000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Oja (1982), as described in Sanger (1989).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.Oja(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "oja"
    n_components: int | None = None
    _: KW_ONLY
    schedule: Group = None
    centre: bool = True
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class GHA(OnlineEstimator):
    """The Generalized Hebbian Algorithm: principal components in order, from a stream.

    Parameters
    ----------
    n_components : int or None, default=None
        The number of components. None is as many as suit the input, and at most 8.
    schedule : dict or None, default=None
        The learning rate. A dict of the keys that change.

        rate : float, default=0.2
            γ at the start.
        relative : bool, default=True
            Divide it by the input's mean squared length so far, so that it suits input of any
            scale.
        halving : int or None, default=2000
            After t samples the rate is divided by `1 + t/halving`. `None` keeps it constant.
    centre : bool, default=True
        Take off the input's running mean.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned is the rule's local form, and plain its matrix form.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 500000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Sanger (1989), Optimal unsupervised learning in a single-layer linear feedforward neural
    network.

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.GHA(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "gha"
    n_components: int | None = None
    _: KW_ONLY
    schedule: Group = None
    centre: bool = True
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class Autoencoder(OnlineEstimator):
    """A linear autoencoder, which spans the principal subspace.

    Parameters
    ----------
    n_components : int or None, default=None
        The number of hidden units. None is as many as suit the input, and at most 8.
    schedule : dict or None, default=None
        The learning rate. A dict of the keys that change.

        rate : float, default=0.1
            γ at the start.
        relative : bool, default=True
            Divide it by the input's mean squared length so far, so that it suits input of any
            scale.
        halving : int or None, default=20000
            After t samples the rate is divided by `1 + t/halving`. `None` keeps it constant.
    centre : bool, default=True
        Take off the input's running mean.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 200000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Baldi and Hornik (1989), as described in section 6.3 of Sanger (1989).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.Autoencoder(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "autoencoder"
    n_components: int | None = None
    _: KW_ONLY
    schedule: Group = None
    centre: bool = True
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class FominTraditional(OnlineEstimator):
    """Local fields whose inhibition shows their geometry, with parts that may be uneven.

    Parameters
    ----------
    n_components : int or None, default=None
        The size of the layer. None is 24.
    gain : float, default=10.0
        λ: the steepness of the logistic function.
    bit_probability : float, default=0.0625
        p: each unit's mean output.
    forward_limit : float, default=10.0
        α: the limit of the forward weights.
    lateral_limit : float, default=100.0
        β: the limit of the lateral weights.
    forward_rate : float, default=0.0001
        1/ε_q: the rate of the forward weights.
    lateral_rate : float, default=0.0004
        1/ε_w: the rate of the lateral weights.
    threshold_rate : float, default=0.01
        1/γ: the rate of the thresholds. *Filled in:* as a rate, the paper's 100 learns nothing.
    forward_growth : dict or None, default=None
        S1, or none for forward weights that act as they are. A dict of the keys that change. "none"
        switches it off.

        height : float, default=None
            δ: the largest effect.
        gain : float, default=None
            λ: the steepness.
        threshold : float, default=None
            Θ: the weight that has half the effect.
    lateral_growth : dict or None, default=None
        S2, or none for lateral weights that act as they are. A dict of the keys that change. "none"
        switches it off.

        height : float, default=None
            δ: the largest effect.
        gain : float, default=None
            λ: the steepness.
        threshold : float, default=None
            Θ: the weight that has half the effect.
    spread : dict or None, default=None
        How far the units differ, each as a fraction. The factors are drawn apart from the start,
        which they leave as it is. A dict of the keys that change.

        saturation : float, default=0.0
            The spread of each unit's largest output (equation 9).
        forward : float, default=0.0
            The spread of the forward learning rate α.
        lateral : float, default=0.0
            The spread of the lateral learning rate β.
        threshold : float, default=0.0
            The spread of each unit's γ, taken as a time constant unless `as_rate` is set.
        per_weight : bool, default=False
            Draw α and β for each weight, and not once for each unit.
        as_rate : bool, default=False
            Spread each threshold's rate, and not its time constant.
    solver : dict or None, default=None
        How the layer settles. The paper names no method. A dict of the keys that change.

        method : {"euler", "exponential_euler", "rk4"}, default="euler"
            How one step is taken.
        step : float, default=0.2
            The step h, in the time unit of the dynamics. Where the state swings or runs away, it is
            shortened.
        steps : int, default=200
            The number of steps; with a tolerance, the most that are taken.
        tolerance : float or None, default=0.001
            Stop as soon as no slope is larger than this in magnitude.
        fixed_step : bool, default=False
            Never shorten the step, as in a paper that prints it.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 150000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Fomin and Lőrincz (1995), Robustness of Hebbian and anti-Hebbian learning.

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.FominTraditional(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "fomin-traditional"
    n_components: int | None = None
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
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class FominGrowth(OnlineEstimator):
    """Local fields and their geometry, from connections that take effect as they grow.

    Parameters
    ----------
    n_components : int or None, default=None
        The size of the layer. None is 24.
    gain : float, default=10.0
        λ: the steepness of the logistic function.
    bit_probability : float, default=0.0625
        p: each unit's mean output.
    forward_limit : float, default=10.0
        α: the limit of the forward weights.
    lateral_limit : float, default=100.0
        β: the limit of the lateral weights.
    forward_rate : float, default=0.0004
        1/ε_q: the rate of the forward weights.
    lateral_rate : float, default=0.0004
        1/ε_w: the rate of the lateral weights.
    threshold_rate : float, default=0.01
        1/γ: the rate of the thresholds. *Filled in:* as a rate, the paper's 100 learns nothing.
    forward_growth : dict or None, default=None
        S1, or none for forward weights that act as they are. A dict of the keys that change. "none"
        switches it off.

        height : float, default=0.3
            δ: the largest effect.
        gain : float, default=50.0
            λ: the steepness.
        threshold : float, default=0.15
            Θ: the weight that has half the effect.
    lateral_growth : dict or None, default=None
        S2, or none for lateral weights that act as they are. A dict of the keys that change. "none"
        switches it off.

        height : float, default=2.0
            δ: the largest effect.
        gain : float, default=10.0
            λ: the steepness.
        threshold : float, default=1.0
            Θ: the weight that has half the effect.
    spread : dict or None, default=None
        How far the units differ, each as a fraction. The factors are drawn apart from the start,
        which they leave as it is. A dict of the keys that change.

        saturation : float, default=0.0
            The spread of each unit's largest output (equation 9).
        forward : float, default=0.0
            The spread of the forward learning rate α.
        lateral : float, default=0.0
            The spread of the lateral learning rate β.
        threshold : float, default=0.0
            The spread of each unit's γ, taken as a time constant unless `as_rate` is set.
        per_weight : bool, default=False
            Draw α and β for each weight, and not once for each unit.
        as_rate : bool, default=False
            Spread each threshold's rate, and not its time constant.
    solver : dict or None, default=None
        How the layer settles. The paper names no method. A dict of the keys that change.

        method : {"euler", "exponential_euler", "rk4"}, default="euler"
            How one step is taken.
        step : float, default=0.2
            The step h, in the time unit of the dynamics. Where the state swings or runs away, it is
            shortened.
        steps : int, default=200
            The number of steps; with a tolerance, the most that are taken.
        tolerance : float or None, default=0.001
            Stop as soon as no slope is larger than this in magnitude.
        fixed_step : bool, default=False
            Never shorten the step, as in a paper that prints it.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 150000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Fomin and Lőrincz (1995), Robustness of Hebbian and anti-Hebbian learning.

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.FominGrowth(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "fomin-growth"
    n_components: int | None = None
    _: KW_ONLY
    gain: float = 10.0
    bit_probability: float = 0.0625
    forward_limit: float = 10.0
    lateral_limit: float = 100.0
    forward_rate: float = 0.0004
    lateral_rate: float = 0.0004
    threshold_rate: float = 0.01
    forward_growth: Group = None
    lateral_growth: Group = None
    spread: Group = None
    solver: Group = None
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class Wiltschut(OnlineEstimator):
    """A model of V1 with gain feedback and learned inhibition, for ON and OFF channels.

    Parameters
    ----------
    n_components : int or None, default=None
        The size of layer II. None is as many as suit the input, and at most 288.
    time_constant : float, default=10.0
        τ of both layers, in ms.
    nonlinearity : float, default=1.0
        d_nl: the strength of inhibition and self-excitation.
    self_excitation : float, default=2.0
        The factor of self-excitation.
    feedback_gain : float, default=1.0
        The factor of feedback. Zero switches it off.
    feedback_hold : int, default=5
        The steps for which the feedback stays constant, which spares most products with the forward
        weights and leaves the steady state as it is. *Changed* from 1.
    rate : float, default=0.01
        The step of every rule: 50 ms a patch over τ = 5,000 ms.
    lateral_rate : float or None, default=None
        The step of the lateral rule, if it is not `rate`.
    forward_decay : float, default=3.5
        α_w: the decay of the forward weights.
    feedback_decay : float, default=1.67
        α_a: the decay of the feedback weights.
    lateral_decay : float, default=0.01
        α_c: the decay of the lateral weights.
    initial_mean : float, default=0.0
        The mean forward weight at the start. *Changed* from 0.1.
    initial_spread : float, default=0.03
        How far weights start from that mean, uniformly.
    solver : dict or None, default=None
        How the layers settle: by default in 50 Euler steps of 1 ms. A dict of the keys that change.

        method : {"euler", "exponential_euler", "rk4"}, default="euler"
            How one step is taken.
        step : float, default=1.0
            The step h, in the time unit of the dynamics. Where the state swings or runs away, it is
            shortened.
        steps : int, default=50
            The number of steps; with a tolerance, the most that are taken.
        tolerance : float or None, default=None
            Stop as soon as no slope is larger than this in magnitude.
        fixed_step : bool, default=False
            Never shorten the step, as in a paper that prints it.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 200000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Wiltschut and Hamker (2009), Efficient coding correlates with spatial frequency tuning in a
    model of V1 receptive field organization.

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.Wiltschut(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "wiltschut"
    _non_negative = True
    n_components: int | None = None
    _: KW_ONLY
    time_constant: float = 10.0
    nonlinearity: float = 1.0
    self_excitation: float = 2.0
    feedback_gain: float = 1.0
    feedback_hold: int = 5
    rate: float = 0.01
    lateral_rate: float | None = None
    forward_decay: float = 3.5
    feedback_decay: float = 1.67
    lateral_decay: float = 0.01
    initial_mean: float = 0.0
    initial_spread: float = 0.03
    solver: Group = None
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class HNN(OnlineEstimator):
    """Threshold-linear units that compete through learned, supralinear inhibition.

    Parameters
    ----------
    n_components : int or None, default=None
        The size of the layer. None is as many as suit the input, and at most 288.
    time_constant : float, default=10.0
        τ_m, in ms.
    inhibition_gain : float, default=0.8
        d_nl: the strength of inhibition. Zero switches competition off. *Filled in.*
    forward_rate : float, default=0.02
        The step of the covariance rule. *Filled in.*
    lateral_rate : float, default=0.02
        The step of the lateral rule. *Filled in.*
    lateral_decay : float, default=0.1
        α_c: the decay of the lateral weights. *Filled in.*
    threshold_rate : float, default=0.01
        The step of equation A3: 100 ms a sample over τ = 10,000 ms.
    decay_rate : float, default=0.01
        The step of equation A5. *Filled in.*
    initial_decay : float, default=3.0
        Each unit's α at the start. *Filled in.*
    initial_weight : float, default=0.02
        Forward weights start uniform between 0 and this. *Filled in.*
    unrectified : bool, default=False
        Take equation A5 as it is printed, on the potential and not on its positive part. This is
        slower.
    excitatory : bool, default=False
        Hold the forward weights at or above zero.
    solver : dict or None, default=None
        How the layer settles: by default in 100 Euler steps of 1 ms. A dict of the keys that
        change.

        method : {"euler", "exponential_euler", "rk4"}, default="euler"
            How one step is taken.
        step : float, default=1.0
            The step h, in the time unit of the dynamics. Where the state swings or runs away, it is
            shortened.
        steps : int, default=100
            The number of steps; with a tolerance, the most that are taken.
        tolerance : float or None, default=None
            Stop as soon as no slope is larger than this in magnitude.
        fixed_step : bool, default=False
            Never shorten the step, as in a paper that prints it.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 200000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Kermani Kolankeh, Teichmann and Hamker (2015), Competition improves robustness against loss of
    information.

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.HNN(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "hnn"
    n_components: int | None = None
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
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class PCBC(OnlineEstimator):
    """Predictive coding by divisive input modulation, for input from 0 to 1.

    Parameters
    ----------
    n_components : int or None, default=None
        The number of prediction units. None is as many as suit the input, and at most 288.
    iterations : int, default=200
        The iterations for each sample. One switches competition off.
    feedback : {"learned", "tied"}, default="learned"
        Whether the feedback weights learn, as in Spratling's program, or are tied to the forward
        weights.
    rate : float, default=0.005
        β: the learning rate.
    error_floor : float, default=0.01
        ε1, which keeps the errors finite. Inputs under it count for little.
    rate_floor : float, default=0.0001
        ε2, which lets a silent unit wake.
    initial_weight : float, default=1.0
        Twice the mean weight at the start. A unit's weights end with a sum near 1. They must start
        well above that, so that each winner shrinks and gives way; otherwise a few units take
        everything.
    initial_deviation : float or None, default=0.05
        The deviation of the weights' normal start. With `None` they start uniform between 0 and
        `initial_weight`.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 100000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Spratling, De Meyer and Kompass (2009), as used by Kermani Kolankeh et al. (2015).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.PCBC(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "pcbc"
    _non_negative = True
    n_components: int | None = None
    _: KW_ONLY
    iterations: int = 200
    feedback: Literal["learned", "tied"] = "learned"
    rate: float = 0.005
    error_floor: float = 0.01
    rate_floor: float = 0.0001
    initial_weight: float = 1.0
    initial_deviation: float | None = 0.05
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class NMFSC(Estimator):
    """Non-negative matrix factorisation with sparseness constraints.

    Parameters
    ----------
    n_components : int or None, default=None
        The number of basis vectors. None is as many as suit the input, and at most 288.
    code_sparseness : float or None, default=0.85
        The sparseness of each unit across the samples of the fit. `None` is no constraint, and
        under 32 samples have none.
    basis_sparseness : float or None, default=None
        The sparseness of each basis vector.
    iterations : int, default=50
        The most iterations of a fit.
    inner_steps : int, default=4
        The steps on the codes and on the basis in each. Hoyer takes one; more share the costly
        products.
    joint_encoding : bool, default=False
        Encode all samples of a call together, under the constraint of the fit, as Hoyer's
        factorisation would. A sample's code then depends on the others.
    encoding_steps : int, default=50
        The most steps in joint encoding.
    tolerance : float, default=0.0001
        Stop when an iteration or a step of joint encoding lowers the error by less than this
        fraction.
    gradient_steps : bool, default=False
        Let a free factor take gradient steps too, which reach the least error far sooner than
        multiplicative ones.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The most rows that `fit` takes. None is all.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Hoyer (2004), Non-negative matrix factorization with sparseness constraints.

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.NMFSC(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "nmfsc"
    _non_negative = True
    n_components: int | None = None
    _: KW_ONLY
    code_sparseness: float | None = 0.85
    basis_sparseness: float | None = None
    iterations: int = 50
    inner_steps: int = 4
    joint_encoding: bool = False
    encoding_steps: int = 50
    tolerance: float = 0.0001
    gradient_steps: bool = False
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class FastICA(Estimator):
    """Independent components, at most as many as the input's rank.

    Parameters
    ----------
    n_components : int or None, default=None
        The most sources. If the input has a lower rank, there are that many: see `Model::units`.
        None is 288.
    contrast : {"logcosh", "exp", "cube"}, default="logcosh"
        What is maximised.
    approach : {"symmetric", "deflation"}, default="symmetric"
        How the sources are kept apart.
    iterations : int, default=200
        The most iterations; in deflation, for each source.
    tolerance : float, default=0.0001
        Stop when `1 − |cosine|` of each source's new and old direction is under this.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The most rows that `fit` takes. None is all.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Hyvärinen and Oja (1997); Hyvärinen (1999).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.FastICA(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "fastica"
    n_components: int | None = None
    _: KW_ONLY
    contrast: Literal["logcosh", "exp", "cube"] = "logcosh"
    approach: Literal["symmetric", "deflation"] = "symmetric"
    iterations: int = 200
    tolerance: float = 0.0001
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class Sparsenet(OnlineEstimator):
    """Atoms that rebuild each sample from few large coefficients.

    Parameters
    ----------
    n_components : int or None, default=None
        The number of atoms. None is as many as suit the input, and at most 192.
    noise : float, default=0.01
        The variance of the noise in a pixel.
    sparsity : float, default=2.2
        β, the weight of the prior.
    width : float, default=0.316
        σ, the width of the prior.
    iterations : int, default=10
        The most iterations of conjugate gradients.
    tolerance : float, default=0.01
        The iterations stop when the energy changes by this fraction.
    whole_energy : bool, default=False
        Count the energy's constant term `‖x‖²/(2·noise)` in that fraction, as the paper does. The
        authors' program leaves it out, and so stops sooner.
    rate : float, default=1.0
        η, the factor of the batch's mean.
    variance : float, default=0.1
        The variance at which each atom's length holds its coefficient.
    recency : float, default=0.001
        The weight of each sample in the running variances.
    gain_power : float, default=0.02
        The power of the gain control. After each batch an atom's length is multiplied by its
        running variance over the goal, to this power.
    batch : int, default=100
        The samples from which each change of the weights is computed.
    order : {"random", "epochs", "sequence"}, default="random"
        How the samples are picked: at random, in shuffled epochs, or as they stand.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 200000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Olshausen and Field (1996).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.Sparsenet(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "sparsenet"
    n_components: int | None = None
    _: KW_ONLY
    noise: float = 0.01
    sparsity: float = 2.2
    width: float = 0.316
    iterations: int = 10
    tolerance: float = 0.01
    whole_energy: bool = False
    rate: float = 1.0
    variance: float = 0.1
    recency: float = 0.001
    gain_power: float = 0.02
    batch: int = 100
    order: Literal["random", "epochs", "sequence"] = "random"
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class LCA(OnlineEstimator):
    """Sparse codes with exact zeros, from units that inhibit by their overlap.

    Parameters
    ----------
    n_components : int or None, default=None
        The number of atoms. None is as many as suit the input, and at most 256.
    threshold : float, default=0.1
        λ.
    hard : bool, default=False
        Pass a state above the threshold whole, and not less the threshold. This always takes
        Euler's steps.
    non_negative : bool, default=False
        Allow no negative code.
    rate : float, default=0.01
        η, the factor of the batch's sum. Whitened scenes bear 0.1, and are learned sooner with it.
    solver : dict or None, default=None
        How the layer comes to rest. A dict of the keys that change.

        method : {"coordinates", "euler"}, default="coordinates"
            The method of descent. Both methods end at the same point.
        step : float or None, default=None
            Euler's step, in time constants. `None` is a stable one, from the largest eigenvalue of
            the lateral weights, which also replaces a step that swings.
        steps : int, default=3000
            The most steps. In one step up to four single units move.
        tolerance : float or None, default=0.0001
            Stop when no unit's net drive is above this fraction of the largest forward drive.
            `None` takes every step.
    batch : int, default=100
        The samples from which each change of the weights is computed.
    order : {"random", "epochs", "sequence"}, default="random"
        How the samples are picked: at random, in shuffled epochs, or as they stand.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 100000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Rozell et al. (2008).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.LCA(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "lca"
    n_components: int | None = None
    _: KW_ONLY
    threshold: float = 0.1
    hard: bool = False
    non_negative: bool = False
    rate: float = 0.01
    solver: Group = None
    batch: int = 100
    order: Literal["random", "epochs", "sequence"] = "random"
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class SAILnet(OnlineEstimator):
    """Spiking units with learned inhibition and thresholds.

    Parameters
    ----------
    n_components : int or None, default=None
        The size of the layer. The default is six times a patch of 16x16. None is as many as suit
        the input, and at most 256.
    spikes : float, default=0.05
        p, the mean number of spikes of a unit for a sample.
    lateral_rate : float, default=1.0
        α, the rate of the lateral weights.
    forward_rate : float, default=0.01
        β, the rate of the forward weights.
    threshold_rate : float, default=0.1
        γ, the rate of the thresholds.
    slow_after : int or None, default=None
        The samples after which all three rates are a tenth, which quiets the weights. `None` is
        never.
    initial_threshold : float, default=2.0
        Every threshold at the start.
    steps : int, default=50
        The steps of time for which a sample is shown.
    step : float, default=0.1
        The length of a step, in time constants.
    standardise : bool, default=True
        Bring each sample to mean 0 and variance 1, as the rates assume. A flat sample becomes
        zeros.
    batch : int, default=100
        The samples from which each change of the weights is computed.
    order : {"random", "epochs", "sequence"}, default="random"
        How the samples are picked: at random, in shuffled epochs, or as they stand.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 200000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Zylberberg, Murphy and DeWeese (2011).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.SAILnet(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "sailnet"
    n_components: int | None = None
    _: KW_ONLY
    spikes: float = 0.05
    lateral_rate: float = 1.0
    forward_rate: float = 0.01
    threshold_rate: float = 0.1
    slow_after: int | None = None
    initial_threshold: float = 2.0
    steps: int = 50
    step: float = 0.1
    standardise: bool = True
    batch: int = 100
    order: Literal["random", "epochs", "sequence"] = "random"
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class PSP(OnlineEstimator):
    """The principal subspace, from codes whose dot products match those of the samples.

    Parameters
    ----------
    n_components : int or None, default=None
        The dimension of the subspace. None is as many as suit the input, and at most 8.
    rate : float, default=0.2
        η at the start. It must be under τ.
    halving : float or None, default=5.0
        After t samples the rate is divided by `1 + t/halving`. `None` keeps it constant.
    time_constant : float, default=0.5
        τ: the lateral weights learn at η/τ. Up to 0.5 the rule is stable on any input.
    centre : bool, default=True
        Take the running mean from each sample.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 200000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Pehlevan, Hu and Chklovskii (2015); Pehlevan, Sengupta and Chklovskii (2018).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.PSP(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "psp"
    n_components: int | None = None
    _: KW_ONLY
    rate: float = 0.2
    halving: float | None = 5.0
    time_constant: float = 0.5
    centre: bool = True
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class NSM(OnlineEstimator):
    """Rectified codes whose dot products match those of the samples.

    Parameters
    ----------
    n_components : int or None, default=None
        The size of the layer. None is as many as suit the input, and at most 50.
    forward_rate : float, default=0.004
        The rate of the forward weights, 2η.
    lateral_rate : float, default=0.02
        The rate of the lateral weights, η/τ.
    solver : dict or None, default=None
        How the layer comes to rest. The authors take 40 Euler steps of 1, which are too long if M
        has an eigenvalue above 2. A dict of the keys that change.

        method : {"coordinates", "euler"}, default="coordinates"
            The method of descent. Both methods end at the same point.
        step : float or None, default=None
            Euler's step, in time constants. `None` is a stable one, from the largest eigenvalue of
            the lateral weights, which also replaces a step that swings.
        steps : int, default=3000
            The most steps. In one step up to four single units move.
        tolerance : float or None, default=0.0001
            Stop when no unit's net drive is above this fraction of the largest forward drive.
            `None` takes every step.
    batch : int, default=100
        The samples from which each change of the weights is computed.
    order : {"random", "epochs", "sequence"}, default="epochs"
        How the samples are picked: at random, in shuffled epochs, or as they stand.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 200000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Pehlevan and Chklovskii (2014); Pehlevan, Sengupta and Chklovskii (2018).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.NSM(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "nsm"
    n_components: int | None = None
    _: KW_ONLY
    forward_rate: float = 0.004
    lateral_rate: float = 0.02
    solver: Group = None
    batch: int = 100
    order: Literal["random", "epochs", "sequence"] = "epochs"
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class KrotovHopfield(OnlineEstimator):
    """The strongest unit moves toward a sample, and a runner-up away.

    Parameters
    ----------
    n_components : int or None, default=None
        The size of the layer. None is as many as suit the input, and at most 100.
    norm : int, default=3
        p, the order of the norm in which rows tend to 1.
    rank : int, default=7
        The rank of the unit that is pushed away; in a smaller layer, the last. At 1 there is none.
    repulsion : float, default=0.4
        Δ, the strength of that push.
    rate : float, default=0.04
        The largest change of any weight in one batch, at the start.
    horizon : int, default=60000000
        The samples over which the rate falls evenly. It then stays at its last value.
    stages : int, default=1000
        The number of steps in which it falls: the paper's epochs.
    code_power : float, default=4.5
        n, the power to which the code raises each positive weighted sum.
    batch : int, default=100
        The samples from which each change of the weights is computed.
    order : {"random", "epochs", "sequence"}, default="epochs"
        How the samples are picked: at random, in shuffled epochs, or as they stand.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 1000000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Krotov and Hopfield (2019).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.KrotovHopfield(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "krotov"
    n_components: int | None = None
    _: KW_ONLY
    norm: int = 3
    rank: int = 7
    repulsion: float = 0.4
    rate: float = 0.04
    horizon: int = 60000000
    stages: int = 1000
    code_power: float = 4.5
    batch: int = 100
    order: Literal["random", "epochs", "sequence"] = "epochs"
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class SoftHebb(OnlineEstimator):
    """Units learn in proportion to a softmax of their drives.

    Parameters
    ----------
    n_components : int or None, default=None
        The size of the layer. None is as many as suit the input, and at most 100.
    sharpness : float, default=12.0
        τ, the inverse temperature of the softmax that governs learning.
    code_sharpness : float or None, default=5.0
        The inverse temperature of the softmax that is the code. With `None` the code is the
        weighted sums.
    rate : float, default=0.045
        η.
    length_power : float, default=0.2
        q: a row learns at η times the distance of its length from 1, to this power.
    anti_hebbian : bool, default=False
        Push every unit but the winner away, as the deep networks do.
    triangle : bool, default=False
        Whether the rule and the code take `max(0, u − mean u)` for u, as the authors' network of
        two layers does.
    initial_length : float, default=35.0
        About the length of a row at the start.
    signed_start : bool, default=False
        Start from normal weights, and not from uniform ones above 0.
    batch : int, default=32
        The samples from which each change of the weights is computed.
    order : {"random", "epochs", "sequence"}, default="epochs"
        How the samples are picked: at random, in shuffled epochs, or as they stand.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The rows that `fit` draws. None is 300000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Moraitis et al. (2022); Journé et al. (2023).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.SoftHebb(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "softhebb"
    n_components: int | None = None
    _: KW_ONLY
    sharpness: float = 12.0
    code_sharpness: float | None = 5.0
    rate: float = 0.045
    length_power: float = 0.2
    anti_hebbian: bool = False
    triangle: bool = False
    initial_length: float = 35.0
    signed_start: bool = False
    batch: int = 32
    order: Literal["random", "epochs", "sequence"] = "epochs"
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class RandomProjections(Estimator):
    """A control: rectified random projections, dense or localised.

    Parameters
    ----------
    n_components : int or None, default=None
        The size of the layer. None is 5000.
    patch : int or None, default=None
        The side of the one square, at a random place, that each unit sees. `None` is the whole
        input; the paper has 10.
    bias : float, default=0.1
        Biases are uniform from 0 to this.
    shape : tuple[int, ...] or None, default=None
        The channels, rows and columns of a sample. `None` is the input's own, a square of up to
        three channels, or one row.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The most rows that `fit` takes. None is all.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Illing, Gerstner and Brea (2019).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.RandomProjections(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "random"
    n_components: int | None = None
    _: KW_ONLY
    patch: int | None = None
    bias: float = 0.1
    shape: tuple[int, ...] | None = None
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class RandomGabors(Estimator):
    """A control: rectified Gabor filters at random places.

    Parameters
    ----------
    n_components : int or None, default=None
        The size of the layer. None is 5000.
    patch : int, default=10
        The side of the one square, at a random place, that each unit sees.
    shortest : float, default=4.6
        The least wavelength, in pixels.
    longest : float, default=10.3
        The greatest.
    narrowest : float, default=3.8
        The least width of the envelope, in pixels.
    widest : float, default=5.0
        The greatest.
    phase : float, default=4.8
        Phases are uniform from 0 to this, in radians.
    amplitude : float, default=2.1
        The sum of a filter's magnitudes in one channel.
    bias : float, default=0.1
        Biases are uniform from 0 to this.
    shape : tuple[int, ...] or None, default=None
        The channels, rows and columns of a sample. `None` is the input's own, a square of up to
        three channels, or one row.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The most rows that `fit` takes. None is all.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Illing, Gerstner and Brea (2019).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.RandomGabors(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "random-gabor"
    n_components: int | None = None
    _: KW_ONLY
    patch: int = 10
    shortest: float = 4.6
    longest: float = 10.3
    narrowest: float = 3.8
    widest: float = 5.0
    phase: float = 4.8
    amplitude: float = 2.1
    bias: float = 0.1
    shape: tuple[int, ...] | None = None
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class PCA(Estimator):
    """A control: the exact principal components, at most as many as the input's rank.

    Parameters
    ----------
    n_components : int or None, default=None
        The most components. None is 8.
    whiten : bool, default=False
        Scale each to variance 1.
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The most rows that `fit` takes. None is all.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Pearson (1901).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.PCA(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "pca"
    n_components: int | None = None
    _: KW_ONLY
    whiten: bool = False
    kernels: Literal["tuned", "plain"] = "tuned"


@dataclass(repr=False, eq=False)
class KMeans(Estimator):
    """A control: cluster centres, and how much nearer each is than the average.

    Parameters
    ----------
    n_components : int or None, default=None
        The number of centres. None is as many as suit the input, and at most 100.
    iterations : int, default=50
        The rounds of Lloyd's algorithm. It stops sooner if no sample changes its cluster.
    initial_deviation : float or None, default=None
        Start the centres normal about the mean with this deviation, as Coates does for whitened
        input. With `None` they start at samples that lie far apart (k-means++).
    kernels : {"tuned", "plain"}, default="tuned"
        Tuned or plain inner loops.
    n_samples : int or None, default=None
        The most rows that `fit` takes. None is all.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, inputs)
        What each unit looks for or stands for.
    weights_ : dict of str to ndarray
        Everything learned, under the names of the model file. `set_weights` changes it.
    n_components_, n_features_in_, n_samples_seen_ : int
        The units, the inputs, and the samples learned from.

    References
    ----------
    Coates, Lee and Ng (2011).

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data
    >>> antihebb.KMeans(4, n_samples=200, random_state=1).fit_transform(bars).shape
    (200, 4)
    """

    _model = "kmeans"
    n_components: int | None = None
    _: KW_ONLY
    iterations: int = 50
    initial_deviation: float | None = None
    kernels: Literal["tuned", "plain"] = "tuned"
