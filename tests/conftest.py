import math
import re
from collections import Counter, defaultdict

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


def pytest_addoption(parser):
    parser.addoption("--every", type=int, default=1, metavar="K", help="run only every K-th test")
    parser.addoption("--up-to", type=float, default=math.inf, metavar="N", help="skip orders above N")


def pytest_collection_modifyitems(config, items):
    def largest_number(item):
        return max(map(int, re.findall(r"(?<![a-z\d])\d+", item.name)), default=0)

    small = [item for item in items if largest_number(item) <= config.getoption("up_to")]
    items[:] = small[:: config.getoption("every")]


def pytest_report_teststatus(report):
    """No dot for each of thousands of tests; the summary counts them."""
    if report.when == "call" and report.passed:
        return "passed", "", "PASSED"
    if report.skipped:
        return "skipped", "", "SKIPPED"
    return None


def pytest_terminal_summary(terminalreporter):
    folders = defaultdict(Counter)
    for outcome in ("passed", "failed", "error", "skipped"):
        for report in terminalreporter.stats.get(outcome, []):
            folders[report.nodeid.partition("::")[0].rpartition("/")[0]][outcome] += 1
    for folder, counts in sorted(folders.items()):
        terminalreporter.line(f"{folder:16}" + ", ".join(f"{n:5} {outcome}" for outcome, n in counts.items()))
