"""What a teacher writes on the page in a lecture: cadences, the roles of notes, and text."""

from typing import get_args

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit

from spellwright.base.sentences import Sentence, say
from spellwright.marking.places import moment_name
from spellwright.model.harmony import CadenceKind, Chord, Role
from spellwright_gui.actions import Menu
from spellwright_gui.dialogs.form import Form, ask
from spellwright_gui.model import edits
from spellwright_gui.model.chords import cadence_title
from spellwright_gui.model.document import Document
from spellwright_gui.model.places import onset_within
from spellwright_gui.session import Session

_LONGEST_TEXT = 300


class Lecture:
    """Adds its commands to the Edit menu. The check marks show what holds at the selection."""

    def __init__(self, edit: Menu[Document], session: Session) -> None:
        self._window, self._session = edit.window, session
        found = say("command", "As &Found")

        menu = edit.submenu(say("menu", "Cadence at Th&is Chord"))
        kinds: dict[CadenceKind | None, QAction] = {
            kind: edit.action(cadence_title(kind)) for kind in get_args(CadenceKind)
        }
        kinds[None] = edit.action(say("command", "&No cadence"))
        edit.choice(kinds, self._set_cadence, self._cadence, lambda *_: self._chord(), menu)
        menu.addSeparator()
        edit.add(found, self._restore_cadence, when=lambda _: self._chord(), menu=menu)

        menu = edit.submenu(say("menu", "Role o&f This Note"))
        roles = {role: edit.action(_title(role)) for role in Role}
        edit.choice(roles, self._set_role, self._role, lambda *_: self._chord(), menu)
        menu.addSeparator()
        edit.add(found, lambda: self._set_role(None), when=lambda _: self._chord(), menu=menu)

        self.write = edit.add(
            say("command", "&Text on the Page…"), self._write, "Shift+T",
            when=lambda d: d.findings and session.selection,
        )  # fmt: skip

    def _chord(self) -> Chord | None:
        document, row = self._session.document, self._session.selection.cursor
        return document.chord_of(row) if document and row is not None else None

    def _cadence(self) -> object:
        if (chord := self._chord()) and (harmony := self._session.current.harmony):
            return (cadence := harmony.cadence_of(chord)) and cadence.kind
        return False

    def _role(self) -> Role | None:
        document, row = self._session.document, self._session.selection.cursor
        if not (document and document.harmony) or row is None:
            return None
        return document.corrections.roles.get(row, document.harmony.roles[row])

    def _set_cadence(self, kind: CadenceKind | None) -> None:
        if chord := self._chord():
            self._session.correct(edits.set_cadence(self._session.current, chord, kind))

    def _restore_cadence(self) -> None:
        if chord := self._chord():
            self._session.correct(edits.restore_cadence(self._session.current, chord))

    def _set_role(self, role: Role | None) -> None:
        session = self._session
        session.correct(edits.set_role(session.current, session.selection.rows, role))

    def _write(self) -> None:
        document, selection = self._session.current, self._session.selection
        notes, onset = document.score.notes, selection.text
        if onset is None and selection.rows:
            onset = onset_within(notes, min(selection.rows))
        elif onset is None:
            onset = float(notes.measures.onset[selection.measures(notes)[0]])
        introduction = say(
            "place-text", "The text stands above {where}. Leave it empty to delete it.",
            where=moment_name(document.score, onset),
        )  # fmt: skip
        title, verb = say("dialog", "Text on the Page"), say("button", "Place")
        dialog = Form(self._window, title, verb, introduction)
        old = document.corrections.texts.get(onset, "")
        field = QLineEdit(old, maxLength=max(_LONGEST_TEXT, len(old)))
        field.selectAll()
        dialog.form.addRow(say("field", "&Text"), field)
        if ask(dialog):
            self._session.correct(edits.place_text(document, onset, field.text()))


def _title(role: Role) -> Sentence:
    return {
        Role.CHORD_TONE: say("role-title", "&Chord tone"),
        Role.PASSING: say("role-title", "&Passing note"),
        Role.NEIGHBOUR: say("role-title", "&Neighbour note"),
        Role.SUSPENSION: say("role-title", "&Suspension"),
        Role.APPOGGIATURA: say("role-title", "&Appoggiatura"),
        Role.ANTICIPATION: say("role-title", "An&ticipation"),
        Role.PEDAL: say("role-title", "Pe&dal"),
        Role.ESCAPE: say("role-title", "&Escape note"),
        Role.OTHER: say("role-title", "&Other non-chord tone"),
    }[role]
