import pytest
from hypothesis import HealthCheck, settings
from oracles import DTYPES, METHODS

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
