"""The Pfaffians of a real and a complex 1000 x 1000 matrix, by every method."""

import time

import numpy as np

import pfaffian

pfaffian.show_config()
rng = np.random.default_rng(0)
real, imaginary = rng.standard_normal((2, 1000, 1000))

for entries in (real, real + 1j * imaginary):
    a = entries - entries.T
    print(f"\n{a.dtype}, n = {len(a)}")
    results = []
    for method in ("auto", "aitken", "householder"):
        start = time.perf_counter()
        sign, logabspf = pfaffian.slogpf(a, method=method)
        milliseconds = 1e3 * (time.perf_counter() - start)
        print(f"  {method:12} sign {sign:+.10f}   log|pf| {logabspf:.10f}   {milliseconds:4.0f} ms")
        results.append((sign, logabspf))
    np.testing.assert_allclose(results[1:], [results[0]] * 2, rtol=0, atol=1e-10)

print("\nThe methods agree to one part in 10^10.")
