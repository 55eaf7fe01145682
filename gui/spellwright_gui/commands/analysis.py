"""The choice of algorithm and its settings."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow

from spellwright import Settings
from spellwright.base.sentences import say
from spellwright.model.settings import Level
from spellwright.spellers import SPELLERS
from spellwright_gui.actions import Menu, whenever_open
from spellwright_gui.model.document import Document
from spellwright_gui.model.findings import effective, title_of, variants
from spellwright_gui.session import Session


class AnalysisMenu(Menu[Document]):
    """Choosing an algorithm or one of its settings shows its estimate."""

    def __init__(self, window: QMainWindow, session: Session) -> None:
        super().__init__(window, say("menu", "&Analysis"), lambda: session.document)
        self._session, option = session, self.action
        self.algorithm = self.choice(
            {
                name: option(speller.title, f"Ctrl+{number}", tip=_described(name))
                for number, (name, speller) in enumerate(SPELLERS.items(), 1)
            },
            lambda name: self._use(algorithm=name),
            self._setting(lambda d: d.settings.algorithm),
            when=lambda *_: True,
        )
        self.separate()
        adding = say("tip", "The paper’s method, adding accidentals and notes outside the key")
        counting = say(
            "tip", "The paper’s method, counting accidentals before notes outside the key"
        )
        self.ordering = self.choice(
            {
                "sum": option(
                    say("command", "Sum Ordering"), short=say("button", "Sum"), tip=adding
                ),
                "lex": option(
                    say("command", "Lex Ordering"), short=say("button", "Lex"), tip=counting
                ),
            },
            lambda ordering: self._use(ordering=ordering),
            self._setting(lambda d: d.from_paper and d.settings.ordering),
            when=lambda d, _: d.from_paper,
        )
        self.jazz: QAction = self.add(
            say("command", "&Jazz Scales"),
            lambda: self._use(scales="jazz" if self.jazz.isChecked() else "tonal"),
            when=lambda d: d.from_paper,
            checked=self._setting(lambda d: d.from_paper and d.settings.scales == "jazz"),
            short=say("scales", "Jazz"),
            tip=say("tip", "Choose among the church modes, melodic minors and blues scales too"),
        )
        self.published: QAction = self.add(
            say("command", "As &Published"),
            lambda: self._use(published=self.published.isChecked()),
            when=lambda d: d.from_paper,
            checked=self._setting(lambda d: d.from_paper and d.settings.published),
            short=say("button", "As published"),
            tip=say("tip", "The paper’s method exactly as it is printed, each staff alone"),
        )
        self.separate()
        keeping = say("tip", "Use the key signatures that the file has")
        estimating = say("tip", "Work out the key signatures from the notes")
        atonal = say("tip", "Write every sharp and flat before its note, as in atonal music")
        self.signatures = self.choice(
            {
                "keep": option(
                    say("command", "&Keep the File’s Signatures"),
                    short=say("button", "Keep"),
                    tip=keeping,
                ),
                "estimate": option(
                    say("command", "&Estimate the Signatures"),
                    short=say("button", "Estimate"),
                    tip=estimating,
                ),
                "none": option(
                    say("command", "Write &No Signatures"), short=say("button", "None"), tip=atonal
                ),
            },
            lambda choice: self._use(signatures=choice),
            self._setting(_signatures),
            when=lambda d, choice: not (d.is_midi and choice == "keep"),
        )
        self.no_doubles: QAction = self.add(
            say("command", "Avoid &Double Accidentals"),
            lambda: self._use(double_accidentals=not self.no_doubles.isChecked()),
            when=whenever_open,
            checked=self._setting(lambda d: not d.settings.double_accidentals),
            tip=say("tip", "Write G for F double sharp, as beginners’ editions do"),
        )
        self.separate()
        brief, lasting = (
            say("tip", "Label the keys as a harmony class does"),
            say("command", "Label only the keys that last"),
        )
        levels: dict[Level, QAction] = {
            "phrases": option(
                say("command", "Keys of P&hrases"), short=say("button", "Phrases"), tip=brief
            ),
            "sections": option(
                say("command", "Keys of Sec&tions"), short=say("button", "Sections"), tip=lasting
            ),
        }
        self.level = self.choice(
            levels,
            session.label_keys,
            self._setting(lambda d: not d.from_paper and d.settings.keys),
            when=lambda d, _: not d.from_paper,
        )
        self.separate()
        self.choice(
            {at: option(title_of(each)) for at, each in enumerate(variants(Settings()))},
            self._mark_differences,
            self._setting(_rival),
            when=lambda d, at: variants(d.settings)[at] != effective(d.settings),
            menu=self.submenu(say("command", "&Mark Differences From")),
        )
        self.no_rival = self.add(
            say("command", "Stop &Comparing"), lambda: session.mark_differences(None),
            when=lambda d: d.rival, short=say("button", "Stop comparing"),
        )  # fmt: skip
        self.follow(session.changed)

    def _setting(self, read: Callable[[Document], object]) -> Callable[[], object]:
        return lambda: self._session.document and read(self._session.document)

    def _use(self, **choices: Any) -> None:
        self._session.use(replace(self._session.current.settings, **choices))

    def _mark_differences(self, place: int) -> None:
        document = self._session.current
        rival = variants(document.settings)[place]
        self._session.mark_differences(None if rival == document.rival else rival)


def _described(algorithm: str) -> str:
    return {
        "context": say(
            "tip", "Context, the most accurate: trained networks hear the keys and the chords, "
            "and spell each note to fit them",
        ),
        "pse": say(
            "tip", "PSE, the paper’s exact method: it finds the keys and spellings that print "
            "the fewest accidentals in each measure",
        ),
        "ps13b": say(
            "tip", "PS13b, the paper’s quick method: it finds the keys as PSE does, but gives "
            "each note its one name in the key’s chromatic scale",
        ),
    }.get(algorithm, "")  # fmt: skip


def _signatures(document: Document) -> str:
    """A MIDI file has none to keep."""
    chosen = document.settings.signatures
    return "estimate" if document.is_midi and chosen == "keep" else chosen


def _rival(document: Document) -> int | None:
    every = variants(document.settings) if document.rival else ()
    return next((at for at, each in enumerate(every) if each == document.rival), None)
