"""Preset designs, icons and the style sheet."""

from pathlib import Path

PRESETS = Path(__file__).with_name("presets")
CATALOGUE = Path(__file__).with_name("catalogue.toml")
ICONS = Path(__file__).with_name("icons")
STYLE_SHEET = Path(__file__).with_name("style.qss")
