"""What is probably a mistake in a design, but no reason to refuse it."""

import re
from collections.abc import Iterator

import numpy as np

from kinematics.machine.design import Design
from kinematics.machine.entries import TABLE, has_key
from kinematics.model.family import Family
from kinematics.model.sections import Common

_BY_CODE_PAGE = re.compile(r"\w{0,20}[^\x00-\x7f\xa0°±µ·–—]\w{0,20}")  # those signs are alike in the European pages
_ROUNDED = 1.02  # a thin plate is at the triangle inequality's very edge, so rounded values can be just past it


def design_warnings(design: Design, spec: Common, family: Family) -> Iterator[str]:
    if spec.platform_mass is not None and not family.planar:  # in a plane, only the value about z counts
        least, middle, greatest = np.linalg.eigvalsh(spec.platform_mass.inertia)
        if greatest > _ROUNDED * (least + middle):
            yield (
                f"No real body has this platform_mass.inertia: its greatest principal value, {greatest:.4g} kg·m², "
                f"exceeds the sum of the other two, {least + middle:.4g}. It is used as given."
            )
    if has_key(design.entries, "gravity"):  # as when it is added at the end of the file
        yield f"gravity is inside [{TABLE}], so the machine does not use it. Move it above the first table."
    if design.code_page_guessed and (word := _BY_CODE_PAGE.search(design.text)):
        line = design.text.count("\n", 0, word.start()) + 1
        yield (
            f"The design is not in UTF-8, and line {line} was read as “{word[0]}”. No number is affected. "
            "If that is garbled, convert the file to UTF-8 before saving over it."
        )
