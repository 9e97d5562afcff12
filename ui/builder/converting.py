"""Turning the open design into bodies and joints."""

from kinematics import DesignError
from ui.document import Document, Tone

PAGE = "builder"
TITLE = "Edit as bodies and joints"


def can_build(document: Document) -> bool:
    """Whether the design is one of bodies and joints, or can be made one."""
    return document.has_machine or document.design.is_of("general")


def edit_as_bodies(document: Document) -> None:
    """Show the Builder, after converting a design of any other family in one undo step."""
    from kinematics.machine.conversion import convert, left_out_text  # it would delay the start

    remark = ""
    if not document.design.is_of("general"):
        try:
            conversion = convert(document.machine)
        except DesignError as error:
            document.notify(str(error))
            return
        waiting = "The values that were waiting are left out." if document.draft else ""
        remark = " ".join(filter(None, (left_out_text(conversion), waiting)))
        document.replace_design(conversion.machine.design, TITLE)
    document.page_requested.emit(PAGE)
    if remark:
        document.notify(f"{remark} Undo brings the design back as it was.", Tone.WARNING)
