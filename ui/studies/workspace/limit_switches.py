"""The switches that say which of the design's limits a scan applies."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from kinematics import Machine
from kinematics.model.limit_sets import DRIVES, LimitSet, limit_sets
from kinematics.model.sections import BODY_GAP
from ui.document import Document
from ui.studies.workspace.settings import NAME
from ui.widgets.basics import sentence, tooltip

_TITLES: dict[tuple[str, ...], str] = {(DRIVES,): "Drive ranges", (BODY_GAP,): "Gap between bodies"}


def limited_sets(machine: Machine) -> list[LimitSet]:
    bounded = np.isfinite(machine.limits.lower) | np.isfinite(machine.limits.upper)
    return [each for each in limit_sets(machine.limits) if bounded[list(each.members)].any()]


def ignored_keys(document: Document) -> tuple[str, ...]:
    keys = (key for each in limited_sets(document.machine) for key in each.keys)
    return tuple(key for key in keys if not document.setting(NAME, f"heed_{key}", True))


def limit_switch(document: Document, limits: LimitSet) -> QCheckBox:
    """One for the same joint of every leg. It is partly checked where saved settings ignore only some of those."""
    count = f" (×{len(limits.keys)})" if len(limits.keys) > 1 else ""
    named = limits.title + count if ":" in limits.title else sentence(f"{limits.title} limits")
    text = _TITLES.get(limits.keys, named)
    switch = QCheckBox(text.replace("&", "&&"))
    switch.setAccessibleName(text)
    switch.setToolTip(tooltip("Apply these ranges of the design. Clear this to scan without them"))
    ignored = set(limits.keys) & set(ignored_keys(document))
    switch.setChecked(not ignored)
    if ignored and ignored != set(limits.keys):
        switch.setCheckState(Qt.CheckState.PartiallyChecked)

    def store(on: bool) -> None:
        switch.setTristate(False)
        document.configure(NAME, **{f"heed_{key}": on for key in limits.keys})

    switch.clicked.connect(store)
    return switch
