"""Networks that learn by local Hebbian and anti-Hebbian rules, as scikit-learn transformers.

Rows are samples and columns are inputs or units. `metrics` measures any code, `datasets` gives the papers'
inputs, and `suites` puts any model through the papers' benchmarks. `compare` runs them all on equal terms,
and `plot` draws on matplotlib's axes.
"""

from . import _models, datasets, metrics, plot, suites
from ._base import Estimator, load
from ._compare import Comparison, compare
from ._equations import Equations
from ._models import *  # noqa: F403
from ._native import VERSION
from ._online import OnlineEstimator
from ._rule import Rule
from ._run import DivergenceError
from ._stack import Stack

__version__: str = VERSION

__all__ = [
    "Comparison",
    "DivergenceError",
    "Equations",
    "Estimator",
    "OnlineEstimator",
    "Rule",
    "Stack",
    "compare",
    "datasets",
    "load",
    "metrics",
    "plot",
    "suites",
]
__all__ += _models.__all__
