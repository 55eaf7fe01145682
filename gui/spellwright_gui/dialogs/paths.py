"""Asks for a file to open or to write."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QMimeData, QStandardPaths
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from spellwright.base.sentences import say
from spellwright.live.takes import takes_folder
from spellwright_gui.dialogs.form import ask
from spellwright_gui.model.examples import example_at
from spellwright_gui.model.preferences import Preferences
from spellwright_gui.widgets import message_box

_OLD_LABELS = {
    QFileDialog.DialogLabel.LookIn: "Look in:",
    QFileDialog.DialogLabel.FileType: "Files of type:",
}
"""Qt has reworded these, and its French catalogue still has only the old words."""


def usual_folder(preferences: Preferences) -> Path:
    """That of the last file, or else the user's documents."""
    if preferences.recent:
        return Path(preferences.recent[0]).parent
    place = QStandardPaths.StandardLocation.DocumentsLocation
    documents = Path(QStandardPaths.writableLocation(place))
    return documents if documents.is_dir() else Path.home()


def is_the_programs(score: Path) -> bool:
    """An example or a take, whose folder is no place to save in."""
    return example_at(score) is not None or score.parent == takes_folder()


def ask_to_open(
    parent: QWidget, title: str, folder: Path, kind: str, suffixes: Sequence[str]
) -> Path | None:
    return next(iter(ask_for_files(parent, title, folder, kind, suffixes, several=False)), None)


def ask_for_files(
    parent: QWidget,
    title: str,
    folder: Path,
    kind: str,
    suffixes: Sequence[str],
    several: bool = True,
) -> list[Path]:
    filters = _filter(kind, suffixes), _filter(say("file-kind", "All files"), [""])
    dialog = _dialog(parent, title, folder, ";;".join(filters))
    mode = QFileDialog.FileMode
    dialog.setFileMode(mode.ExistingFiles if several else mode.ExistingFile)
    return list(map(Path, dialog.selectedFiles())) if ask(dialog) else []


def ask_for_folder(parent: QWidget, title: str, folder: Path) -> Path | None:
    dialog = _dialog(parent, title, folder)
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return Path(dialog.selectedFiles()[0]) if ask(dialog) else None


def dropped(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


def ask_to_write(
    parent: QWidget, title: str, suggestion: Path, kind: str, suffixes: Sequence[str]
) -> Path | None:
    """The name ends in one of `suffixes`, and the user has agreed to replace any such file."""
    dialog = _dialog(parent, title, suggestion.parent, _filter(kind, suffixes))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffixes[0])
    dialog.selectFile(suggestion.name)
    if not ask(dialog):
        return None
    path = Path(dialog.selectedFiles()[0])
    if path.suffix.lower() in suffixes:
        return path
    # "Sonata op. 2" has a suffix, in Qt's eyes, so Qt asked about another name.
    path = path.with_name(path.name + suffixes[0])
    question = say("replace", "{file} already exists. Do you want to replace it?", file=path.name)
    return path if not path.exists() or confirm(parent, question, say("title", "Replace")) else None


def _dialog(parent: QWidget, title: str, folder: Path, filters: str = "") -> QFileDialog:
    dialog = QFileDialog(parent, title, str(folder), filters)
    for label, old in _OLD_LABELS.items():
        if (translation := QCoreApplication.translate("QFileDialog", old)) != old:
            dialog.setLabelText(label, translation)
    return dialog


def _filter(kind: str, suffixes: Sequence[str]) -> str:
    return f"{kind} ({' '.join(f'*{suffix}' for suffix in suffixes)})"


def confirm(parent: QWidget, question: str, title: str = "Spellwright") -> bool:
    box = message_box(parent, title, question)
    box.setStandardButtons(QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No)
    box.setDefaultButton(QMessageBox.StandardButton.No)
    ask(box)
    return box.standardButton(box.clickedButton()) == QMessageBox.StandardButton.Yes
