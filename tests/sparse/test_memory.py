"""The limit on memory, from made-up /proc and cgroup trees."""

import sys

import pytest

from pfaffian import _native

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has cgroups.")

V1, V2 = "cgroup cgroup rw,memory", "cgroup2 cgroup2 rw"


def memory_limit(process):
    return _native.library.memory_limit(bytes(process))


@pytest.mark.parametrize(
    ("groups", "kind", "root", "files", "expected"),
    [
        ("0::/", V2, "/", {"memory.max": 5000}, 5000),
        (
            "0::/job/step/task",
            V2,
            "/",
            {"job/memory.max": 3000, "job/step/memory.max": "max", "job/step/task/memory.max": 4000},
            3000,
        ),
        (
            "3:cpu:/x\n4:memory:/job/step\n0::/",
            V1,
            "/",
            {"job/memory.limit_in_bytes": 2000, "job/step/memory.limit_in_bytes": 2**63 - 4096},
            2000,
        ),
        ("4:cpu,memory:/box/job", V1, "/box", {"job/memory.limit_in_bytes": 1000}, 1000),
        ("0::/mine", V2, "/", {"other/memory.max": 1000}, None),
        ("4:memory:/", "cgroup cgroup rw,cpu", "/", {"memory.limit_in_bytes": 1000}, None),
        ("nonsense", V2, "/", {"memory.max": 1000}, None),
    ],
)
def test_cgroups(tmp_path, groups, kind, root, files, expected):
    mount = tmp_path / "tree"
    for name, limit in files.items():
        (mount / name).parent.mkdir(parents=True, exist_ok=True)
        (mount / name).write_text(f"{limit}\n")
    (tmp_path / "cgroup").write_text(groups + "\n")
    (tmp_path / "mountinfo").write_text(
        f"1 0 8:1 / / rw - ext4 /dev/a rw\n2 1 0:9 {root} {mount} rw shared:4 - {kind}\n"
    )
    machine = memory_limit(tmp_path / "missing")
    assert machine > 10**6
    assert memory_limit(tmp_path) == (expected or machine)
