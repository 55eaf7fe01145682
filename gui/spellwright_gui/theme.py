"""The light and the dark look."""

from dataclasses import asdict, dataclass
from functools import cache
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from spellwright.model.marks import Mark
from spellwright_gui.engraving.annotations.mark_shapes import mark_icon
from spellwright_gui.engraving.colours import of_mark
from spellwright_gui.model.preferences import Theme
from spellwright_resources import FOLDER


@dataclass(frozen=True)
class _WindowColours:
    window: str
    base: str
    well: str
    hover: str
    text: str
    muted: str
    faint: str
    border: str
    line: str
    accent: str
    strong: str
    """The accent as a ground for white text."""
    tint: str
    alarm: str


_LIGHT = _WindowColours(
    window="#f6f7f9", base="#ffffff", well="#e6e8ec", hover="#e9ebef", text="#1b1f24",
    muted="#5b636e", faint="#a0a6af", border="#c4c9d1", line="#dcdfe4", accent="#1f5bcc",
    strong="#2563d9", tint="#e5eefc", alarm="#fbe2dd",
)  # fmt: skip
_DARK = _WindowColours(
    window="#26282d", base="#1d1f23", well="#17181b", hover="#33363c", text="#e8eaed",
    muted="#a3aab4", faint="#686f79", border="#4c5159", line="#383b42", accent="#86b4ff",
    strong="#2f6bdc", tint="#273650", alarm="#552b26",
)  # fmt: skip
_FAMILY = "Inter"
_LEAST_POINTS = 9.5

_drawn_icon = cache(mark_icon)


def apply_theme(theme: Theme) -> bool:
    """Returns whether the look has changed."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    _use_own_font()
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    colours = _DARK if theme == "dark" or (theme == "system" and system_is_dark) else _LIGHT
    controls = (FOLDER / "icons" / "controls").as_posix()
    template = Template((FOLDER / "style.qss").read_text(encoding="utf-8"))
    style = template.safe_substitute(asdict(colours), controls=controls, family=_FAMILY)
    if style == application.styleSheet():
        return False
    application.setStyleSheet("")  # Qt replaces one sheet by another three times as slowly.
    is_dark.cache_clear()
    application.setPalette(_palette(colours))
    application.setStyleSheet(style)
    return True


@cache
def _use_own_font() -> None:
    """So that the toolbar fits alike on every system. The size stays the user's."""
    for file in (FOLDER / "fonts").glob("*.otf"):
        QFontDatabase.addApplicationFont(str(file))
    font = QApplication.font()
    font.setFamilies([_FAMILY, *font.families()])
    font.setPointSizeF(max(font.pointSizeF(), _LEAST_POINTS))
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    QApplication.setFont(font)


@cache
def is_dark() -> bool:
    """Remembered, since asking for the palette gives the GIL away."""
    return QGuiApplication.palette().window().color().lightness() < 128


def muted_colour() -> QColor:
    return QColor((_DARK if is_dark() else _LIGHT).muted)


def colour_of(mark: Mark) -> QColor:
    return of_mark(mark, is_dark())


def icon_of(mark: Mark) -> QIcon:
    return _drawn_icon(mark, is_dark())


def scale_font(widget: QWidget, factor: float, bold: bool = False) -> None:
    """By `factor` from the application's size."""
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * factor)
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    widget.setFont(font)


def _palette(colours: _WindowColours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.window), QColor(colours.window))
    texts = (role.WindowText, role.Text, role.ButtonText)
    for roles, colour in (
        ((*texts, role.ToolTipText), colours.text),
        ((role.Base, role.ToolTipBase), colours.base),
        ((role.AlternateBase,), colours.tint),
        ((role.Link, role.Accent), colours.accent),
        ((role.Highlight,), colours.strong),
        ((role.Midlight,), colours.well),
        ((role.HighlightedText,), "#ffffff"),
        ((role.PlaceholderText,), colours.muted),
        ((role.Mid,), colours.line),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colours.faint))
    return palette
