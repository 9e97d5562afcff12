"""What the families' tables of a design file share."""

from typing import Any

from pydantic import BeforeValidator


def _lower(word: Any) -> Any:
    return word.strip().lower() if isinstance(word, str) else word


ANY_CASE = BeforeValidator(_lower)
"""Marks a word that may be written in any letter case."""
