"""Times pfaffian beside its peers and writes a table and a plot: ./dev bench [section ...]"""

from __future__ import annotations

import argparse
import contextlib
import io
from collections import defaultdict
from pathlib import Path

import accuracy
import checks
import compiled
import conditioned
import correlations
import dense
import derived
import everyday
import exact
import frameworks
import monte_carlo
import orders
import physics
import sampling
import sparse
from harness import Row

import pfaffian

SECTIONS = {
    section.__name__: section
    for section in (
        dense.single,
        dense.large,
        dense.stacks,
        dense.threads,
        dense.methods,
        dense.memory,
        orders.orders,
        checks.checks,
        checks.alarms,
        everyday.everyday,
        everyday.single_and_double,
        conditioned.conditioned,
        derived.derived,
        monte_carlo.monte_carlo,
        correlations.correlations,
        compiled.compiled,
        compiled.relinked,
        compiled.inner_loop,
        frameworks.frameworks,
        sparse.sparse,
        sampling.sampling,
        exact.exact,
        physics.physics,
    )
}
CHOICES = [*SECTIONS, "accuracy"]
HEADER = "| work | ours | against | ratio | quartiles | target |\n| --- | --- | --- | --- | --- | --- |"


def plot(rows: list[Row], path: Path) -> None:
    from matplotlib.figure import Figure

    panels: dict[str, dict[str, dict[int, float]]] = defaultdict(lambda: defaultdict(dict))
    for title, n, curves in (row.point for row in rows if row.point):
        for curve, seconds in curves.items():
            panels[title][curve][n] = seconds
    figure = Figure(figsize=(4.8 * len(panels), 3.8), layout="constrained")
    for axes, (title, curves) in zip(
        figure.subplots(1, len(panels), squeeze=False)[0], panels.items(), strict=True
    ):
        for curve, points in curves.items():
            axes.loglog(*zip(*sorted(points.items()), strict=True), "o-", markersize=4, label=curve)
        axes.set(title=title, xlabel="order n", ylabel="seconds a matrix")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(CHOICES)}; all by default")
    parser.add_argument("--output", type=Path, default=Path("build/bench"))
    options = parser.parse_args()
    if unknown := set(options.sections) - set(CHOICES):
        parser.error(f"no section named {', '.join(unknown)}")

    with contextlib.redirect_stdout(io.StringIO()) as config:
        pfaffian.show_config()
    lines, rows = [], []

    def emit(text: str) -> None:
        lines.append(text)
        print(text, flush=True)
        (options.output / "results.md").write_text("\n".join(lines) + "\n")

    options.output.mkdir(parents=True, exist_ok=True)
    emit(f"```text\n{config.getvalue()}```")
    for name in options.sections or CHOICES:
        if name == "accuracy":
            emit(f"\n## {accuracy.table.__doc__}\n")
            for line in accuracy.table():
                emit(line)
            checks.plot_aztec(options.output / "aztec.png")
            continue
        emit(f"\n## {SECTIONS[name].__doc__}\n\n{HEADER}")
        earlier = len(rows)
        for row in SECTIONS[name]():
            rows.append(row)
            emit(row.markdown())
        if any(row.point for row in rows[earlier:]):
            plot(rows, options.output / "speed.png")
        if name == "orders":
            orders.plot(options.output / "orders.png")
        if name == "conditioned":
            conditioned.plot(options.output / "condition.png")

    print(f"\n{sum(row.missed() for row in rows)} targets missed. The results are in {options.output}.")


if __name__ == "__main__":
    main()
