"""Starting the window."""

import gc
import sys
from pathlib import Path

from app import checks
from kinematics.exchange.work import read_work
from kinematics.text.robot_formats import is_mjcf

DEFAULT_PRESET = "tripod-3prrs"


def run(source: str | None, screenshot: Path | None) -> int:
    """Bad input is refused before Qt is loaded, so its message needs no display."""
    model = Path(source) if source and screenshot is None and is_mjcf(Path(source)) else None
    source = source if source and not model else DEFAULT_PRESET
    work, text = read_work(source)
    checks.before_qt()
    gc.disable()  # the imports make no garbage, and the application then collects on its own terms

    from ui.application import create_application
    from ui.faults import report_unexpected_errors
    from ui.window import MainWindow

    application = create_application(sys.argv[:1])
    checks.opengl()
    if screenshot is None:
        report_unexpected_errors()
    window = MainWindow(work, Path(source) if Path(source).is_file() else None, text=text, remember=screenshot is None)
    window.show()
    if model:
        window.filing.open_path(model)
    if screenshot is None:
        return application.exec()
    try:
        window.save_screenshot(screenshot)
    finally:
        window.close()
    return 0
