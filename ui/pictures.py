"""Images as PNG."""

from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageWriter

from kinematics.text.disk import replacing


def png(image: QImage) -> bytes:
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def save_png(image: QImage, path: Path) -> None:
    with replacing(path) as file:
        file.write(png(image))


def thumbnail(image: QImage, width: int = 336, height: int = 228) -> QImage:
    """The middle of the image, scaled to fill that size."""
    scaled = image.scaled(
        width, height, Qt.AspectRatioMode.KeepAspectRatioByExpanding, Qt.TransformationMode.SmoothTransformation
    )
    return scaled.copy((scaled.width() - width) // 2, (scaled.height() - height) // 2, width, height)
