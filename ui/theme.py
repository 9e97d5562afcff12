"""Colours, the style sheet and icons, for a light and a dark theme."""

from dataclasses import asdict, dataclass
from functools import cache
from string import Template

from PySide6.QtCore import QObject, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from kinematics.model.colours import FINISHES
from kinematics.model.colours import leg_colour as leg_colour
from kinematics.model.colours import rgb as rgb
from kinematics.model.shapes import Finish
from resources import ICONS, STYLE_SHEET

_ICON_GREY = b"#7787a0"  # reads on both themes


@dataclass(frozen=True)
class Colours:
    window: str
    panel: str
    field: str
    line: str
    hover: str
    text: str
    muted: str
    accent: str
    selection: str
    good: str
    warning: str
    danger: str
    sky: str  # the top of the viewport
    ground: str  # its bottom
    frame: str
    platform: str
    steel: str
    obstacle: str
    dark: str
    ghost: str


LIGHT = Colours(
    window="#e9ecf0", panel="#f8f9fb", field="#ffffff", line="#d0d6de", hover="#dfe5ec",
    text="#1c2430", muted="#5f6b7c", accent=FINISHES[Finish.LEG], selection="#d6e6fb",
    good="#17794f", warning="#a86400", danger=FINISHES[Finish.DANGER],
    sky="#fdfefe", ground="#dbe1e9",
    frame=FINISHES[Finish.FRAME], platform=FINISHES[Finish.PLATFORM], steel=FINISHES[Finish.STEEL],
    dark=FINISHES[Finish.DARK], ghost="#51688a", obstacle=FINISHES[Finish.OBSTACLE],
)  # fmt: skip
DARK = Colours(
    window="#16191e", panel="#20242b", field="#14171b", line="#373e49", hover="#2e343e",
    text="#e3e7ed", muted="#97a2b2", accent="#4d9bf5", selection="#27415f",
    good="#4cc790", warning="#f0b040", danger="#ff5a4d",
    sky="#2c333e", ground="#14171c",
    frame="#566070", platform="#b4bdca", steel="#d5dae1", dark="#39404b", ghost="#a9c2e8", obstacle="#94805f",
)  # fmt: skip


class Theme(QObject):
    changed = Signal()
    colours = LIGHT

    def apply(self, name: str) -> None:
        """`name` is "light", "dark" or "system"."""
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
        colours = DARK if name == "dark" or (name != "light" and system_is_dark) else LIGHT
        if colours == self.colours and application.styleSheet():
            return
        self.colours = colours
        application.setPalette(_palette(colours))
        sheet = Template(STYLE_SHEET.read_text(encoding="utf-8"))
        application.setStyleSheet(sheet.substitute(asdict(colours), icons=ICONS.as_posix()))
        self.changed.emit()


theme = Theme()


def _palette(colours: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.panel), QColor(colours.panel))
    for colour, roles in (
        (colours.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)),
        (colours.field, (role.Base, role.ToolTipBase)),
        (colours.panel, (role.AlternateBase,)),
        (colours.selection, (role.Highlight,)),
        (colours.accent, (role.Link, role.Accent)),
        (colours.muted, (role.PlaceholderText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colours.muted))
    return palette


@cache
def icon(name: str) -> QIcon:
    renderer = QSvgRenderer((ICONS / f"{name}.svg").read_bytes().replace(b"currentColor", _ICON_GREY))
    result = QIcon()
    for side in (18, 36, 128):
        pixmap = QPixmap(side, side)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter, QRectF(pixmap.rect()))
        result.addPixmap(pixmap)
        with QPainter(pixmap) as painter:
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_DestinationIn)
            painter.fillRect(pixmap.rect(), QColor(0, 0, 0, 90))
        result.addPixmap(pixmap, QIcon.Mode.Disabled)
    return result
