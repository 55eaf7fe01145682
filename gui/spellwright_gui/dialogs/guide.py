"""The manual, read from the same Markdown files as on the web."""

import re
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QPushButton, QTextBrowser, QWidget

from spellwright.base.languages import spoken
from spellwright.base.sentences import say
from spellwright_gui.widgets import column, label, row
from spellwright_resources import DOCS

_PICTURE_WIDTH, _MARGIN = 760, 24


class Pages(QTextBrowser):
    """Qt neither fits a picture to the page nor knows a Markdown heading as an anchor."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName(say("guide", "Guide"))
        self.document().setDocumentMargin(_MARGIN)
        self.anchorClicked.connect(self.follow)

    def follow(self, link: QUrl) -> None:
        if link.scheme() == "https":
            QDesktopServices.openUrl(link)
            return
        self.setSource(self.source().resolved(QUrl(link.path())))
        block = self.document().begin()
        while link.hasFragment() and block.isValid():
            name = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and name == link.fragment():
                self.moveCursor(QTextCursor.MoveOperation.End)  # So that it comes in at the top.
                self.setTextCursor(QTextCursor(block))
                break
            block = block.next()

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture, ratio = QImage(DOCS / QUrl(name).path()), self.devicePixelRatioF()
        picture = picture.scaledToWidth(
            round(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation
        )
        picture.setDevicePixelRatio(ratio)
        return picture


class Guide(QDialog):
    """It stays open beside the work."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(say("guide", "Guide"))
        self.pages, self.back = Pages(), QPushButton(say("button", "&Back"))
        self.back.setEnabled(False)
        self.back.setAutoDefault(False)
        self.back.clicked.connect(self.pages.backward)
        self.pages.backwardAvailable.connect(self.back.setEnabled)
        only = say("guide", "The guide has not been translated: it is in English.")
        self.remark = label("" if spoken() == "en" else only)
        column(self.pages, row(self.back, None, self.remark), on=self, margin=8)
        self.resize(_PICTURE_WIDTH + 4 * _MARGIN, parent.height() - 2 * _MARGIN)
        self.pages.setSource(QUrl.fromLocalFile(DOCS / "guide.md"))
