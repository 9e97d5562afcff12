"""The manual's labelled figure of each family. `python -m tests.figures` redraws them.

Each is drawn by the function of its family's name, from a real machine. `sheet.py` checks every dimension as it is
drawn.
"""
