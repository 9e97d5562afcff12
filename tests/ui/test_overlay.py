"""Text painted over the 3D picture."""

from itertools import combinations

import numpy as np
from PySide6.QtGui import QFontMetrics

from ui.viewport.overlay import caption_boxes


def test_captions_of_points_close_together_do_not_overlap(qapp):
    metrics = QFontMetrics(qapp.font())
    places = [(100, 200), (110, 204), (95, 185), (100, 200), (400, 200)]
    labels = [(np.array(place, dtype=float), "pitch 30°") for place in places]
    boxes = caption_boxes(metrics, labels)
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
    assert boxes[-1] == caption_boxes(metrics, labels[-1:])[0]
