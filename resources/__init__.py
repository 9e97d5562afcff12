"""Preset designs, icons, style sheets, fonts and the manual."""

from pathlib import Path

PRESETS = Path(__file__).with_name("presets")
CATALOGUE = Path(__file__).with_name("catalogue.toml")
ICONS = Path(__file__).with_name("icons")
STYLE_SHEET = Path(__file__).with_name("style.qss")
REPORT_STYLE = Path(__file__).with_name("report.css")
FONTS = Path(__file__).with_name("fonts")

# A wheel or a bundle holds a copy of README.md and docs/ in here. A clone has them at its root.
_INSTALLED = Path(__file__).with_name("manual")
MANUAL = (_INSTALLED if _INSTALLED.is_dir() else Path(__file__).parent.parent) / "docs"
