"""The part of the header that describes one machine: its counts and its constant tables."""

from collections.abc import Iterable, Sequence

from kinematics.basics.arrays import Points, norm
from kinematics.basics.units import Kind
from kinematics.exchange.c_code.limits import Reading, drive_readings, limits_of, pose_readings
from kinematics.exchange.c_code.model import COSINE, VALUE, ControllerModel
from kinematics.exchange.c_code.text import braced, commented, direction_or_point, number
from kinematics.solvers.loops.kernels import tables as kinds
from kinematics.solvers.loops.tree import Equation, Term

_NODES = {kinds.TURN: "TURN", kinds.SLIDE: "SLIDE", kinds.BALL: "BALL"}
_TERMS = {
    kinds.DISTANCE: "DISTANCE",
    kinds.PLANE: "PLANE",
    kinds.ALIGNMENT: "ALIGNMENT",
    kinds.TWIST: "TWIST",
    kinds.COPLANAR: "COPLANAR",
    COSINE: "COSINE",
    VALUE: "VALUE",
}
_FIELDS = {
    "coordinate": "node, role, zero, scale, size",
    "node": "kind, parent, ball, column, unit, axis, anchor",
    "term": "row, kind, a, b, weight, level, u, v, p, r",
    "limit": "error, kind, first_term, terms, offset, least, most",
    "leg": "node, length, arm, foot, head",
}

Row = tuple[str, Sequence[object]]  # a comment and the fields


class Tables:
    """`name` starts every name. Nodes that drop out of the equations are left out, and the rest numbered anew."""

    def __init__(self, model: ControllerModel, name: str) -> None:
        self._model, self._name, self._macro = model, name, name.upper()
        self._nodes = [*model.body_nodes, *model.chain.nodes.values()]
        self._balls = [node for node in self._nodes if model.tree.nodes[node].kind == kinds.BALL]
        self._frames = [0]
        for index, node in enumerate(model.tree.nodes):
            self._frames.append(self._nodes.index(index) + 1 if index in self._nodes else self._frames[node.parent])
        passive = [node for node in model.forward_unknown if node not in model.drive_nodes]
        self._unknown = model.forward_unknown, [] if model.legs else model.inverse_unknown, passive
        self._rows = model.rows if model.legs else model.rows + model.chain.rows
        self._limits = list(limits_of(model))

    def counts(self) -> str:
        """C has no empty arrays, so a size is at least one."""
        model, chain = self._model, self._model.chain
        forward = model.tree.freedoms(model.forward_unknown)
        inverse = forward if model.legs else model.tree.freedoms(model.inverse_unknown)
        public = {"DRIVES": len(model.drive_nodes), "POSE": len(model.pose_nodes)}
        internal = {
            "REDUNDANT_DRIVES": len(model.machine.family.redundant),
            "NODES": len(self._nodes),
            "BODY_NODES": len(model.body_nodes),
            "BALLS": max(len(self._balls), 1),
            "OUTPUT": self._frames[model.output],
            "FORWARD_ROWS": len(model.rows),
            "INVERSE_ROWS": len(self._rows),
            "ROWS": max(len(self._rows), forward, inverse, 1),
            "FORWARD_COLUMNS": forward,
            "INVERSE_COLUMNS": inverse,
            "COLUMNS": max(forward, inverse, 1),
            "FORWARD_TERMS": sum(map(len, model.rows)),
            "INVERSE_TERMS": sum(map(len, self._rows)),
            "LIMITS": len(self._limits),
            "ANGLES": len(chain.angles),
            "FIRST_ANGLE_FIXED": int(any(name in chain.fixed for name in chain.angles[:1])),
            "LAST_ANGLE_FIXED": int(any(name in chain.fixed for name in chain.angles[2:])),
            "CLOSED_FORM": int(bool(model.legs)),
        }
        lengths, sizes = (
            "".join(f"#define {self._macro}_{key} {count}\n" for key, count in each.items())
            for each in (public, internal)
        )
        return f"/* The lengths of q and of pose. */\n{lengths}\n/* The solver's own counts. */\n{sizes}"

    def constants(self) -> str:
        model, chain, home = self._model, self._model.chain, self._model.machine.home
        roles = dict.fromkeys(model.held, "HELD") | dict.fromkeys(model.machine.family.redundant, "REDUNDANT")
        parts = [
            "/* ---- This machine ---- */\n",
            self._constant("real", "home_q[]", braced(map(self._real, home.q))),
            self._constant("real", "home_pose[]", braced(map(self._real, home.pose))),
            self._constant("vector", "tool_point", self._vector(chain.tool_point)),
        ]
        if chain.angles:
            parts += [
                self._constant("real", "home_angles[]", braced(map(self._real, chain.home_angles))),
                self._constant("rotation", "work_axes", braced(map(self._vector, chain.work_axes.T))),
                self._constant("rotation", "tool_axes", braced(map(self._vector, chain.tool_axes.T))),
            ]
        parts += [
            self._table("coordinate", "drives", self._coordinates(drive_readings(model), roles)),
            self._table("coordinate", "pose_coordinates", self._coordinates(pose_readings(model), {})),
            self._table("node", "nodes", map(self._node, self._nodes)),
            self._table("term", "terms", self._terms()),
            self._table("limit", "limits", self._limit_rows()),
        ]
        if model.legs:
            parts.append(self._table("leg", "legs", self._legs()))
        return "\n".join(parts) + "\n"

    def _constant(self, kind: str, name: str, value: str) -> str:
        return f"static const {self._name}_{kind} {self._name}_{name} = {value};"

    def _table(self, kind: str, name: str, rows: Iterable[Row]) -> str:
        lines = "".join(f"    /* {commented(title)} */ {braced(fields)},\n" for title, fields in rows)
        return f"\n/* {_FIELDS[kind]} */\n" + self._constant(kind, f"{name}[]", f"{{\n{lines}}}")

    def _real(self, value: float) -> str:
        text = number(value)
        return text if text in ("0", "1", "-1") else f"{self._macro}_R({text})"

    def _vector(self, vector: Points) -> str:
        parts = direction_or_point(vector)
        return braced(parts) if {"0", "1", "-1"}.issuperset(parts) else f"{self._macro}_V({', '.join(parts)})"

    def _coordinates(self, readings: Sequence[Reading], roles: dict[int, str]) -> Iterable[Row]:
        for index, (coordinate, node, zero, scale) in enumerate(readings):
            role = f"{self._macro}_{roles.get(index, 'ORDINARY')}"
            size = min(scale, self._model.machine.family.size) if coordinate.kind is Kind.LENGTH else 1.0
            yield coordinate.name, (self._nodes.index(node), role, *map(self._real, (zero, scale, size)))

    def _node(self, index: int) -> Row:
        node, kind = self._model.tree.nodes[index], _NODES[self._model.tree.nodes[index].kind]
        columns = (
            self._model.tree.freedoms(unknown[: unknown.index(index)]) if index in unknown else -1
            for unknown in self._unknown
        )
        ball = self._balls.index(index) if index in self._balls else 0
        kind = f"{self._macro}_{'NUMBER' if self._model.is_number(index) else kind}"
        unit, line = self._real(round(1 / self._model.levers.get(index, 1))), (node.axis, node.anchor)
        fields = kind, self._frames[node.parent], ball, braced(columns), unit, *map(self._vector, line)
        return f"frame {self._frames[index + 1]}: {self._title(index)}", fields

    def _title(self, node: int) -> str:
        spanning = self._model.spanning
        for name, own in (*spanning.locks.items(), *self._model.chain.nodes.items()):
            if own == node:
                return name
        part = spanning.owners[node] or spanning.gauges[node]
        return getattr(part, "name", None) or getattr(part, "b", "")

    def _terms(self) -> list[Row]:
        """The loops', the pose's and then the limits'."""
        loops, rows = len(self._model.rows), list[Row]()
        for index, equation in enumerate(self._rows):
            rows += self._equation("loop" if index < loops else "pose", index, equation)
        for limit in self._limits:
            rows += self._equation("limit", 0, tuple(limit.terms))
        return rows or self._equation("unused", 0, (Term(kinds.PLANE, 0, 0),))

    def _equation(self, title: str, row: int, equation: Equation) -> list[Row]:
        rows = list[Row]()
        for term in equation:
            sides, numbers = (self._frames[term.a], self._frames[term.b]), map(self._real, (term.weight, term.level))
            vectors = map(self._vector, (term.direction_a, term.direction_b, term.point_a, term.point_b))
            rows.append((title, (row, f"{self._macro}_{_TERMS[term.kind]}", *sides, *numbers, *vectors)))
        return rows

    def _limit_rows(self) -> list[Row]:
        first, rows = sum(map(len, self._rows)), list[Row]()
        for title, error, kind, terms, offset, (least, most) in self._limits:
            names = f"{self._macro}_{error}", f"{self._macro}_{kind}"
            rows.append((title, (*names, first, len(terms), *map(self._real, (offset, least, most)))))
            first += len(terms)
        return rows or [("unused", [0] * 7)]

    def _legs(self) -> Iterable[Row]:
        for drive, (node, length, foot, head) in zip(self._model.machine.family.drives, self._model.legs, strict=True):
            arm = self._real(float(norm(head - self._model.chain.tool_point)))
            yield drive.name, (self._nodes.index(node), self._real(length), arm, self._vector(foot), self._vector(head))
