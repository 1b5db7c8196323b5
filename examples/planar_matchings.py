"""Count the perfect matchings of a planar graph, and draw one at random.

Kasteleyn's signs give all terms of the Pfaffian one sign. They direct the edges so that, on a walk around
any face but one, an odd number point forward.
"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import scipy.sparse as sp
from scipy.spatial import Delaunay

from pfaffian import pfaffian_exact, sample_matchings


def kasteleyn(graph: nx.Graph) -> sp.csr_array:
    """The signed adjacency matrix, with a row for each node in turn. Edges may have a positive weight."""
    is_planar, embedding = nx.check_planarity(graph)
    if not is_planar:
        raise ValueError("The graph is not planar.")
    faces, face_of = [], {}
    for edge in embedding.edges:
        if edge not in face_of:
            nodes = embedding.traverse_face(*edge)
            faces.append(list(nx.utils.pairwise(nodes, cyclic=True)))
            face_of.update(dict.fromkeys(faces[-1], len(faces) - 1))

    # The edges of a spanning forest point anywhere. The others join the faces in a forest too, so each face
    # can mend its count with the edge that leads to its parent.
    directed = nx.DiGraph(list(nx.dfs_edges(graph)))
    directed.add_nodes_from(graph)
    dual = nx.Graph()
    for u, v in embedding.edges:
        if not (directed.has_edge(u, v) or directed.has_edge(v, u)):
            dual.add_edge(face_of[u, v], face_of[v, u], edge=(u, v))
    for parent, face in reversed(list(nx.dfs_edges(dual))):
        u, v = dual[parent][face]["edge"]
        forward = (u, v) if face_of[u, v] == face else (v, u)
        is_odd = sum(directed.has_edge(*edge) for edge in faces[face]) % 2
        directed.add_edge(*(forward[::-1] if is_odd else forward))

    signs = nx.to_scipy_sparse_array(directed, list(graph))
    return sp.csr_array((signs - signs.T).multiply(nx.to_scipy_sparse_array(graph)))


def count_matchings(graph: nx.Graph) -> int:
    return abs(pfaffian_exact(kasteleyn(graph)))


def football() -> nx.Graph:
    """An icosahedron whose corners are cut off."""
    _, embedding = nx.check_planarity(nx.icosahedral_graph())
    return nx.Graph(
        [((u, v), other) for u, v in embedding.edges for other in ((v, u), (u, embedding[u][v]["cw"]))]
    )


assert count_matchings(nx.grid_2d_graph(6, 6)) == 6728
assert count_matchings(football()) == 12500
assert count_matchings(nx.disjoint_union(nx.complete_graph(4), nx.barbell_graph(3, 2))) == 3
print("A 6 x 6 board has 6728 perfect matchings, and the football 12500.")

points = np.random.default_rng(0).random((200, 2))
graph = nx.empty_graph(len(points))
for triangle in Delaunay(points).simplices:
    nx.add_cycle(graph, triangle)
count = count_matchings(graph)
partners, log_probability = sample_matchings(kasteleyn(graph), rng=0)
np.testing.assert_allclose(np.exp(-log_probability), float(count))
print(f"A triangulation of {len(points)} points has {count}.")

plt.figure(figsize=(5, 5), layout="constrained")
nx.draw_networkx_edges(graph, points, edge_color="lightgray")
nx.draw_networkx_edges(graph, points, list(enumerate(partners)), width=3, edge_color="C0")
plt.axis("off")
plt.savefig("planar_matchings.png")
print("Wrote planar_matchings.png")
