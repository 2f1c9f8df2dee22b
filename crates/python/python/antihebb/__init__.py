"""Networks that learn by local Hebbian and anti-Hebbian rules, as scikit-learn transformers.

Rows are samples and columns are inputs or units. `metrics` measures any code, `datasets` gives the papers'
inputs, and `suites` puts any model through the papers' benchmarks.
"""

from . import datasets, metrics, suites
from ._base import Estimator, OnlineEstimator, load
from ._models import (
    GHA,
    HNN,
    NMFSC,
    PCBC,
    Autoencoder,
    Competitive,
    FastICA,
    Foldiak,
    FoldiakLinear,
    FominGrowth,
    FominTraditional,
    Oja,
    Wiltschut,
)
from ._native import VERSION

__version__: str = VERSION

__all__ = [
    "GHA",
    "HNN",
    "NMFSC",
    "PCBC",
    "Autoencoder",
    "Competitive",
    "Estimator",
    "FastICA",
    "Foldiak",
    "FoldiakLinear",
    "FominGrowth",
    "FominTraditional",
    "Oja",
    "OnlineEstimator",
    "Wiltschut",
    "datasets",
    "load",
    "metrics",
    "suites",
]
