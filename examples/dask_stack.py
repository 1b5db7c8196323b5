"""Pfaffians of a stack too large for one machine, on Dask.

The workers make their own chunks, here from seeds, so that only results travel. They need pfaffian
and threadpoolctl installed.
"""

import argparse

import numpy as np
from dask.distributed import Client, LocalCluster, as_completed
from numpy.typing import NDArray
from threadpoolctl import threadpool_info, threadpool_limits

from pfaffian import slogpf


def evaluate_chunk(seed: int) -> NDArray:
    """Replace the first line to read a chunk from a file."""
    stack = np.random.default_rng(seed).standard_normal((5000, 32, 32))
    return np.array(slogpf(stack, uplo="U"))


def use_one_thread() -> int:
    """Dask already runs a task on every core. The limit reaches only libraries that are loaded."""
    slogpf(np.zeros((2, 2)))
    threadpool_limits(1)
    return max(pool["num_threads"] for pool in threadpool_info())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scheduler", help="the address of a running scheduler; by default, a local cluster")
    parser.add_argument("--chunks", type=int, default=200, help="of 41 MB each")
    options = parser.parse_args()

    cluster = options.scheduler or LocalCluster(
        host="127.0.0.1", dashboard_address="127.0.0.1:0", threads_per_worker=1
    )
    with Client(cluster) as client:
        assert set(client.run(use_one_thread).values()) == {1}
        futures = client.map(evaluate_chunk, range(options.chunks))
        for done, _ in enumerate(as_completed(futures), 1):
            print(f"\rchunk {done} of {options.chunks}", end="", flush=True)
        results = client.gather(futures)
    if not options.scheduler:
        cluster.close()

    for seed in (0, options.chunks - 1):
        np.testing.assert_allclose(results[seed], evaluate_chunk(seed), rtol=1e-10)
    signs, logs = np.concatenate(results, axis=1)
    print("\nThe cluster matches this machine.")
    print(f"{len(signs)} Pfaffians: mean sign {signs.mean():+.4f}, mean logarithm {logs.mean():.4f}")


if __name__ == "__main__":
    main()
