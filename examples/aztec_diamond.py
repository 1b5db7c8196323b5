"""A random tiling of an Aztec diamond, and the probability of every domino.

For Kasteleyn's matrix K, the edge (i, j) is covered with the probability K[i, j] inv(K)[j, i]. Outside the
arctic circle the tiling is frozen. In double precision alone, the centre would be wrong from order 60 or so.
"""

import argparse

import matplotlib.pyplot as plt
import numpy as np
import scipy.sparse as sp

from pfaffian import sample_matchings, selected_inv

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--order", type=int, default=70, help="of the diamond; 2 or 3 modulo 4")
order = parser.parse_args().order
if order < 2 or order % 4 < 2:
    parser.error("the order must be 2 or 3 modulo 4, for which the central probability is known")

# The diamond is cut from a square board, whose vertical edges alternate in sign from column to column.
side = 2 * order
step, signs = sp.eye(side, k=1), sp.diags((-1.0) ** np.arange(side))
board = sp.csr_array(sp.kron(sp.eye(side), step) + sp.kron(step, signs))
distance = abs(np.arange(side) - order + 0.5)
cells = np.flatnonzero(distance[:, None] + distance <= order)
upper = board[cells][:, cells]
upper.eliminate_zeros()

edges = sp.coo_array(upper.multiply(selected_inv(upper, uplo="U").T))
np.testing.assert_allclose(edges.sum(0) + edges.sum(1), 1, atol=1e-6)
print(f"Each of the {len(cells)} cells is covered with the probability 1.")

# A horizontal domino is drawn on its left cell.
is_horizontal = cells[edges.col] == cells[edges.row] + 1
picture = np.full((side, side), np.nan)
picture.flat[cells[edges.row[is_horizontal]]] = edges.data[is_horizontal]
np.testing.assert_allclose(picture[order, order - 1], 1 / 4, atol=1e-6)
print(f"The central domino has the probability {picture[order, order - 1]:.8f}.")

figure, panels = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
rows, columns = np.indices(picture.shape)
for parity, axes in enumerate(panels):
    # Dominoes that start on black cells freeze in one corner, and those on white cells in the opposite one.
    own = np.where((rows + columns) % 2 == parity, picture, np.roll(picture, 1, 1))
    image = axes.imshow(own, vmin=0, vmax=1)
    axes.add_patch(plt.Circle((order - 0.5, order - 0.5), order / 2**0.5, fill=False, color="white", ls="--"))
    axes.set(title=f"starting on {('black', 'white')[parity]} cells", xticks=[], yticks=[])
figure.colorbar(image, ax=panels, label="probability of a horizontal domino")
plt.savefig("aztec_diamond.png")

partners, log_probability = sample_matchings(upper, uplo="U", rng=0)
np.testing.assert_allclose(log_probability, -order * (order + 1) / 2 * np.log(2))
print(f"The tiling that was drawn is one of 2^{order * (order + 1) // 2}.")

# The colour of a domino tells its direction, and the colour of the cell where it starts.
starts = np.minimum(cells, cells[partners])
tiling = np.full((side, side), np.nan)
tiling.flat[cells] = 2 * (abs(cells[partners] - cells) > 1) + (starts // side + starts) % 2
axes = plt.figure(figsize=(5, 5), layout="constrained").subplots()
axes.imshow(tiling, cmap="viridis", interpolation="nearest")
axes.set_axis_off()
plt.savefig("aztec_tiling.png")
print("Wrote aztec_diamond.png and aztec_tiling.png")
