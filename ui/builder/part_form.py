"""The form of whatever is selected: a joint, a rod, a body, a repeated leg, a stated length or the parameters."""

from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from kinematics.basics.errors import listed
from kinematics.machine.building import operations, placing
from kinematics.machine.building.fields import PARAMETERS, Field, connection_fields, table_fields
from kinematics.machine.building.references import is_overridden
from kinematics.machine.building.sketch import GEOMETRY, Drawn, read_sketch, table_at
from kinematics.model.structure import BASE, Joint, JointType, Rod
from ui.builder.field_editors import FieldEditors
from ui.builder.state import BuilderState, Noun, Selection
from ui.widgets.basics import Choice, button, check_box, form, label, row, stack

NEW_BODY = {None: "New body"}
CABLE = "cable"
_OVERRIDDEN = "A range on the Limits page applies in place of the one here."


def _line(name: str, meaning: str, placeholder: str = "") -> QLineEdit:
    line = QLineEdit()
    line.setAccessibleName(name)
    line.setToolTip(meaning)
    line.setPlaceholderText(placeholder)
    return line


class PartForm(QWidget):
    def __init__(self, state: BuilderState) -> None:
        super().__init__()
        self._state = state
        self._name = _line("Name", "What it is called in the sliders, the plots and the file")
        self._type = Choice("Type", meaning="How the second body can move relative to the first")
        self._driven = check_box("Driven", "An actuator sets its reading. A driven rod is telescopic")
        self._sides = [
            Choice(f"{side} body", meaning=f"The {side.lower()} body that it joins") for side in ("First", "Second")
        ]
        self._pose = _line(
            "Pose", "Any of x, y, z, roll, pitch, yaw and joints' names, with commas between", "automatic"
        )
        self._parameter = _line("New parameter", "A name for use in any field. Type it and press Enter", "name")
        self._editors, self._note = FieldEditors(), label(role="muted", wrap=True)
        self._note.setMinimumWidth(1)  # or a long name would widen the page
        self._output = button("Make it the output", "Report the pose of this body", self._make_output)
        self._centre = button("Centre the frame", "Put the output frame amid this body's joints", self._centre_frame)
        self._unroll = button("Write out the legs", "Give each copy joints of its own", self._write_out)
        self._delete = button(
            "Delete", "Delete it, and with a body all its joints and rods (Del)", state.delete_selected
        )
        self._kind, self._joins = row(self._type, self._driven), row(self._sides[0], label("to"), self._sides[1])
        self._head = form(("Name", self._name), ("Type", self._kind), ("Joins", self._joins))
        self._tail = form(("Pose", self._pose), ("New parameter", self._parameter))
        buttons = row(self._output, self._centre, self._unroll, None, self._delete)
        stack(self, self._head, self._editors, self._tail, self._note, buttons).setSpacing(4)

        self._name.editingFinished.connect(self._rename)
        self._type.activated.connect(self._retype)
        self._driven.clicked.connect(self._drive)
        for end, side in enumerate(self._sides):
            side.activated.connect(partial(self._connect, end))
        self._pose.editingFinished.connect(self._choose_pose)
        self._parameter.returnPressed.connect(self._add_parameter)
        self._editors.entered.connect(self._enter)
        state.changed.connect(self._show)

    def _show(self) -> None:
        sketch, (noun, name, key), part = self._state.sketch, self._state.selection, self._state.part
        moving = noun is Noun.BODY and name != BASE
        output, held = moving and name == sketch.output, bool(sketch.structure.bodies.get(name))
        self._name.setText(name)
        self._name.setEnabled(moving or part is not None)
        self._head.setRowVisible(self._name, key != PARAMETERS)
        self._head.setRowVisible(self._kind, part is not None)
        self._head.setRowVisible(self._joins, part is not None)
        self._tail.setRowVisible(self._pose, output)
        self._tail.setRowVisible(self._parameter, key == PARAMETERS)
        self._output.setVisible(moving and not output)
        self._centre.setVisible(output and held)
        self._unroll.setVisible(key in sketch.holders)
        self._delete.setVisible(moving and held if noun is Noun.BODY else key != PARAMETERS)
        pose = sketch.design.get((*GEOMETRY, "pose")) if table_at(sketch.design, GEOMETRY) else None
        self._pose.setText(", ".join(map(str, pose)) if isinstance(pose, list) else "")
        if part:
            self._show_connection(part)
            design, table, _ = placing.target_of(sketch, name, alike=self._state.alike)
            fields = connection_fields(design, table, part.connection)
        else:
            fields = table_fields(sketch.design, key or GEOMETRY) if key or output else []
        self._editors.show_fields(sketch, fields)
        self._note.setText(self._remark())
        self._note.setVisible(bool(self._note.text()))

    def _show_connection(self, part: Drawn) -> None:
        each = part.connection
        if isinstance(each, Joint):
            self._type.offer({kind.value: kind.capitalize() for kind in JointType}, each.type.value)
        else:
            self._type.offer({operations.ROD: "Rod", CABLE: "Cable"}, CABLE if each.cable else operations.ROD)
        self._driven.setChecked(each.drive)
        self._driven.setEnabled(each.drive or isinstance(each, Rod) or each.type.freedoms == 1)
        for side, body in zip(self._sides, each.bodies, strict=True):
            side.offer({name: name for name in self._state.sketch.bodies} | NEW_BODY, body)

    def _remark(self) -> str:
        state, sketch = self._state, self._state.sketch
        noun, name, key = state.selection
        if noun is Noun.BODY:
            held = (
                listed(each.name for each in sketch.structure.bodies.get(name, ()))
                if sketch.structure.bodies.get(name)
                else ""
            )
            return f"It carries {held}." if held else "It has no joints yet."
        if part := state.part:
            written = "These are the numbers of the leg as it is written, for all its copies." * (
                part.repeated and state.alike
            )
            return " ".join(filter(None, (written, _OVERRIDDEN * is_overridden(sketch, name))))
        joints = table_at(sketch.design, key).get("joints")
        return f"Between {listed(map(str, joints))}." if key[-2:-1] == ("links",) and isinstance(joints, list) else ""

    def _enter(self, field: Field, entries: dict[int, float | str | None]) -> None:
        state, sketch, (_, name, key) = self._state, self._state.sketch, self._state.selection
        target = (
            placing.target_of(sketch, name, alike=state.alike) if state.part else placing.Target(sketch.design, key, {})
        )
        changes, text = target.first | field.entered(sketch, target.design, entries), f"Edit {name}: {field.label}"
        if state.part and field.key[-1] == "at":  # as in a drag, a telescopic leg follows
            point = read_sketch(sketch.design.edited(changes)).parts[name].points[0]
            changes = placing.moved(sketch, name, 0, point, alike=state.alike) | changes
        if key in sketch.holders:  # it may change how many legs there are
            state.restructure(lambda s: operations.changed(s, changes), text)
        else:
            state.adjust(changes, text)

    def _rename(self) -> None:
        (noun, old, _), new = self._state.selection, self._name.text().strip()
        if new != old:
            rename = operations.renamed_body if noun is Noun.BODY else operations.renamed
            self._name.setText(old)  # Enter and then the loss of focus both finish the editing
            self._state.restructure(lambda s: rename(s, old, new), f"Rename {old}", Selection(noun, new))

    def _retype(self) -> None:
        state, name, kind = self._state, self._state.selection.name, self._type.currentData()
        if state.part and isinstance(joint := state.part.connection, Joint) and joint.type != kind:
            state.restructure(lambda s: operations.retyped(s, name, kind, alike=state.alike), f"Make {name} {kind}")
        elif state.part and isinstance(rod := state.part.connection, Rod) and rod.cable != (cable := kind == CABLE):
            state.restructure(lambda s: operations.cabled(s, name, cable, alike=state.alike), f"Make {name} a {kind}")

    def _drive(self, drive: bool) -> None:
        state, name = self._state, self._state.selection.name
        text = f"{'Drive' if drive else 'Free'} {name}"
        state.restructure(lambda s: operations.driven(s, name, drive, alike=state.alike), text)

    def _connect(self, end: int, _: int) -> None:
        state, name, body = self._state, self._state.selection.name, self._sides[end].currentData()
        if state.part and body != state.part.connection.bodies[end]:
            state.restructure(lambda s: operations.connected(s, name, end, body), f"Connect {name}")

    def _make_output(self) -> None:
        name = self._state.selection.name
        self._state.restructure(lambda s: operations.with_output(s, name), f"Make {name} the output")

    def _centre_frame(self) -> None:
        sketch = self._state.sketch
        middle = sketch.structure.points(sketch.output).mean(axis=0)
        self._state.adjust(placing.origin_moved(sketch, middle), "Centre the output frame")

    def _write_out(self) -> None:
        self._state.restructure(lambda s: s.design.edited(placing.written_out(s)), "Write out the legs")

    def _choose_pose(self) -> None:
        if self._pose.isModified():
            names = [name.strip() for name in self._pose.text().split(",") if name.strip()]
            self._pose.setModified(False)
            self._state.restructure(lambda s: operations.with_pose(s, names), "Choose the pose coordinates")

    def _add_parameter(self) -> None:
        name = self._parameter.text().strip()
        self._parameter.clear()
        self._state.restructure(lambda s: operations.with_parameter(s, name), f"Add the parameter {name}")
