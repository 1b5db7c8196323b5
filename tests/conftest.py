import os
import platform

import numpy as np
import pytest
from hypothesis import HealthCheck, settings
from oracles import DTYPES, METHODS
from threadpoolctl import ThreadpoolController

# The oracles gain nothing from threads, whose spinning would slow the other workers. This comes before the
# import of pfaffian, so that its own BLAS keeps its threads.
if "PYTEST_XDIST_WORKER" in os.environ:
    ThreadpoolController().limit(limits=1)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(params=DTYPES)
def dtype(request):
    return request.param


@pytest.fixture(params=METHODS)
def method(request):
    return request.param


def pytest_configure(config):
    # There NumPy warns of any complex determinant, which the tests use as a reference.
    if platform.machine() in ("aarch64", "arm64"):
        config.addinivalue_line("filterwarnings", "ignore:.* encountered in (slog)?det$:RuntimeWarning")


def pytest_addoption(parser):
    parser.addoption("--every", type=int, default=1, metavar="K", help="run only every K-th test")


def pytest_collection_modifyitems(config, items):
    items[:] = items[:: config.getoption("every")]


@pytest.fixture(params=[None, np.inf], ids=["checked", "one pass"])
def accuracy(request):
    """The check would mend whatever a first pass gets wrong."""
    return request.param
