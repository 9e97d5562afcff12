"""The multihomogeneous Bézout number: a bound on how many isolated solutions a group can have."""

from collections import Counter

from kinematics.solvers.loops.equations import Equations
from kinematics.solvers.loops.kernels.tables import ALIGNMENT, FREEDOMS, SLIDE, SQUARED, TWIST
from kinematics.solvers.loops.tree import Equation

_MOST_UNKNOWNS = 10  # beyond this the bound is dear, and never reached


def bezout_number(equations: Equations) -> int | None:
    """None for a group with surplus or rational equations, or with many."""
    tree, nodes, rows = equations.tree, equations.unknown.nodes, equations.rows
    rational = any(term.kind == TWIST for row in rows for term in row)
    if rational or len(rows) > min(equations.unknown.columns, _MOST_UNKNOWNS):
        return None

    def degree(row: Equation, node: int) -> int:
        """A rotation's matrix is quadratic in its quaternion, and every term is linear in that matrix."""
        kinds = {term.kind for term in row if node in tree.between(term.a, term.b)}
        if tree.nodes[node].kind != SLIDE:
            return 2 * bool(kinds)
        return 2 if SQUARED in kinds else int(bool(kinds - {ALIGNMENT}))

    # Each row is given to one node in every possible way, until each node has as many as it has freedoms.
    ways = Counter({tuple(FREEDOMS[tree.nodes[node].kind] for node in nodes): 1})
    for row in rows:
        degrees, before, ways = [degree(row, node) for node in nodes], ways, Counter()
        for wanting, count in before.items():
            for k, wants in enumerate(wanting):
                if wants and degrees[k]:
                    ways[(*wanting[:k], wants - 1, *wanting[k + 1 :])] += count * degrees[k]
    return sum(ways.values())
