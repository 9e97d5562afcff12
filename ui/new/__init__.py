"""File > New."""
