"""Corrections and pins, with undo and redo."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from spellwright.model.marks import Mark
from spellwright_gui.actions import Actions
from spellwright_gui.dialogs.form import ask
from spellwright_gui.dialogs.harmony import KeyDialog, NumeralDialog
from spellwright_gui.model import edits
from spellwright_gui.model.document import Document
from spellwright_gui.model.history import History, Step
from spellwright_gui.model.places import measures_phrase, moment_name, onset_within
from spellwright_gui.model.review import Review
from spellwright_gui.model.selection import Selection, of_notes
from spellwright_gui.session import Session


class Correcting(QObject):
    """The commands that change the corrections."""

    def __init__(self, window: QWidget, session: Session, actions: Actions) -> None:
        super().__init__(window)
        self._window, self._session, self._actions = window, session, actions
        actions.undo.triggered.connect(lambda: session.edit(History.undo))
        actions.redo.triggered.connect(lambda: session.edit(History.redo))
        for action, edit in (
            (actions.cycle, edits.cycle),
            (actions.other_side, edits.move_to_other_side),
            (actions.remove, edits.remove),
        ):
            action.triggered.connect(partial(self._apply, edit))
        for action, decision in (
            (actions.accept, edits.accept),
            (actions.keep_file, edits.keep_file),
            (actions.take_reference, edits.take_reference),
        ):
            action.triggered.connect(partial(self._decide, decision))
        actions.correct_all.triggered.connect(self._correct_all)
        actions.pin_local_key.triggered.connect(self._pin_local_key)
        actions.overrule.triggered.connect(self._overrule)
        actions.pin_key.triggered.connect(self._pin_key)
        for signal in (session.changed, session.selected, session.opener.changed):
            signal.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        session, a = self._session, self._actions
        document = session.settled
        ready = bool(document and document.findings)
        chosen = ready and bool(session.selection)
        for action in (a.cycle, a.other_side, a.remove, a.accept, a.pin_local_key):
            action.setEnabled(chosen)
        a.keep_file.setEnabled(bool(chosen and document and not document.is_midi))
        a.take_reference.setEnabled(bool(chosen and document and document.reference))
        a.pin_key.setEnabled(ready)
        row = session.selection.cursor
        a.overrule.setEnabled(bool(document and row is not None and document.chord_of(row)))
        a.correct_all.setEnabled(ready and Mark.MISTAKE in session.review.marks.values())
        history = document.history if document else None
        for action, verb, step in (
            (a.undo, "&Undo", history and history.to_undo),
            (a.redo, "&Redo", history and history.to_redo),
        ):
            action.setEnabled(bool(step))
            action.setText(f"{verb} {step}" if step else verb)

    def _apply(self, edit: Callable[[Document, Selection], Step]) -> None:
        assert self._session.document
        self._session.correct(edit(self._session.document, self._session.selection))

    def _decide(self, decision: Callable[[Document, Review, Selection], Step]) -> None:
        """Deciding one listed note goes on to the next, so that proofreading is a key a note."""
        session = self._session
        assert session.document
        selection, review = session.selection, session.review
        session.correct(decision(session.document, review, selection))
        lines = {
            review.line_of.get(row) for row in selection.struck_rows(session.document.score.notes)
        }
        if len(lines) == 1 and (line := lines.pop()) is not None:
            settled = session.document.corrections.spellings
            left = ([row for row in group if row not in settled] for group in review.groups[line:])
            if rows := next(filter(None, left), None):
                session.select(of_notes(rows))

    def _correct_all(self) -> None:
        assert self._session.document
        self._session.correct(edits.correct_all(self._session.document, self._session.review))

    def _pin_local_key(self) -> None:
        """From a selected beat onwards, or in the selected measures."""
        document, selection = self._session.document, self._session.selection
        assert document
        notes = document.score.notes
        measures = selection.measures(notes)
        within = measures_phrase(document.score, measures)
        row = min(selection.rows, default=None)
        start = float(notes.measures.onset[measures[0]])
        onset = start if row is None else onset_within(notes, row)
        onwards = f"from {moment_name(document.score, onset, measures[0])} until the next change"
        at_a_beat = len(set(notes.onset[list(selection.rows)].tolist())) == 1
        extents = (onwards, within) if at_a_beat else (within, onwards)
        chord = document.chord_of(row) if row is not None and at_a_beat else None
        key = chord.key if chord else document.shown.local_keys[measures[0]]
        dialog = KeyDialog(self._window, document, key, *extents)
        if not ask(dialog):
            return
        if extents[dialog.extent()] == onwards:
            self._session.correct(edits.pin_key_from(document, onset, dialog.key.value()))
        else:
            self._session.correct(edits.pin_local_key(document, measures, dialog.key.value()))

    def _pin_key(self) -> None:
        document = self._session.document
        assert document
        dialog = KeyDialog(self._window, document, document.shown.key, "of the piece")
        if ask(dialog):
            self._session.correct(edits.pin_key(document, dialog.key.value()))

    def _overrule(self) -> None:
        document, row = self._session.document, self._session.selection.cursor
        assert document and row is not None
        chord = document.chord_of(row)
        assert chord
        dialog = NumeralDialog(
            self._window, document, chord, onset_within(document.score.notes, row)
        )
        if ask(dialog):
            self._session.correct(edits.overrule(document, dialog.onset(), dialog.value()))
