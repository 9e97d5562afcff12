"""The kinds of source, and which of them is chosen."""

from collections.abc import Sequence

from ui.document import Document
from ui.studies.path.files import DriveLog, PathFile
from ui.studies.path.keys import KeyPoses
from ui.studies.path.sinusoids import Sinusoids
from ui.studies.path.source import NAME, Source
from ui.studies.path.tool import ToolPath

SOURCES = Sinusoids, KeyPoses, ToolPath, PathFile, DriveLog


def chosen_source(document: Document, sources: Sequence[Source]) -> Source:
    key = document.setting(NAME, "source", "")
    return next((source for source in sources if source.key == key and source.applies()), sources[0])
