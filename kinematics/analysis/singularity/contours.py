"""Curves and surfaces through known points on the edges of a grid.

An edge is a row of integers: the node at its lower end, and then the axis that it runs along. Nothing here needs
a sign at the nodes, which a matrix with more rows than columns could not give.
"""

import itertools

import numpy as np

from kinematics.basics.arrays import Array, Indices, Mask, norm


def grid_edges(chosen: list[Mask]) -> Indices:
    """The edges (n, dimensions + 1) that are marked in one array for each axis."""
    return np.concatenate(
        [np.insert(np.argwhere(marks), len(chosen), axis, axis=1) for axis, marks in enumerate(chosen)]
    )


def _keys(nodes: Indices) -> Indices:
    """One number for each node, which may lie one place outside the grid."""
    keys: Indices = (nodes + 1) @ 4096 ** np.arange(nodes.shape[-1], dtype=np.int64)
    return keys


def segments(edges: Indices, places: Array, plane: tuple[int, int] = (0, 1)) -> tuple[Indices, Indices]:
    """Pairs of edges (m, 2) that a curve joins across one square of the grid, and those squares' lowest nodes.

    `places` are the points, in cells. Where a square has more than two, they are paired the shortest way.
    """
    nodes, axes, steps = edges[:, :-1], edges[:, -1], np.eye(edges.shape[1] - 1, dtype=int)
    members = np.flatnonzero(np.isin(axes, plane))
    across = steps[sum(plane) - axes[members]]
    squares, members = np.concatenate([nodes[members], nodes[members] - across]), np.tile(members, 2)
    order = np.argsort(_keys(squares), kind="stable")
    squares, members = squares[order], members[order]
    _, firsts, counts = np.unique(_keys(squares), return_index=True, return_counts=True)
    pairs = [firsts[counts == 2, None] + np.arange(2)]
    for count in (3, 4):
        ways = np.array(list(itertools.permutations(range(count), count // 2 * 2))).reshape(-1, count // 2, 2)
        options = firsts[counts == count, None, None, None] + ways
        ends = places[members[options]]
        shortest = norm(ends[..., 0, :] - ends[..., 1, :]).sum(axis=-1).argmin(axis=-1)
        pairs.append(options[np.arange(len(options)), shortest].reshape(-1, 2))
    joined = np.concatenate(pairs)
    return members[joined], squares[joined[:, 0]]


def triangles(edges: Indices, places: Array) -> Indices:
    """Faces (m, 3) whose corners are the points themselves: a fan over each loop that they make round a cell."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    sides, cells = [], []
    for axis, step in enumerate(np.eye(3, dtype=int)):
        pairs, squares = segments(edges, places, ((axis + 1) % 3, (axis + 2) % 3))
        sides += [pairs, pairs]
        cells += [_keys(squares), _keys(squares - step)]
    side, cell = np.concatenate(sides), np.unique(np.concatenate(cells), return_inverse=True)[1]
    if not len(side):
        return np.empty((0, 3), dtype=np.int32)
    corners, links = np.unique(cell[:, None] * len(edges) + side, return_inverse=True)
    links = links.reshape(-1, 2)
    graph = coo_array((np.ones(len(links)), (links[:, 0], links[:, 1])), shape=(len(corners), len(corners)))
    loops = connected_components(graph, directed=False)[1]
    hubs = (corners[np.unique(loops, return_index=True)[1]] % len(edges))[loops[links[:, 0]]]
    faces: Indices = np.column_stack([hubs, side])[(side != hubs[:, None]).all(axis=1)]
    return _facing_alike(faces).astype(np.int32)


def _facing_alike(faces: Indices) -> Indices:
    """The faces, some of them turned over, so that neighbours run along their common side in opposite directions.

    Each face stands for two nodes of a graph, as it is and turned over. Nodes that agree fall into one component.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count, starts, ends = len(faces), faces.ravel(), np.roll(faces, -1, axis=1).ravel()
    keys = np.minimum(starts, ends) * (faces.max(initial=0) + 1) + np.maximum(starts, ends)
    _, sides, shared = np.unique(keys, return_inverse=True, return_counts=True)
    inner = np.flatnonzero(shared[sides] == 2)
    one, other = inner[np.argsort(sides[inner])].reshape(-1, 2).T
    clash = count * (starts[one] == starts[other])
    rows = np.concatenate([one // 3, one // 3 + count])
    columns = np.concatenate([other // 3 + clash, other // 3 + count - clash])
    labels = connected_components(coo_array((np.ones(len(rows)), (rows, columns)), (2 * count,) * 2), directed=False)[1]
    return np.where((labels[:count] > labels[count:])[:, None], faces[:, ::-1], faces)
