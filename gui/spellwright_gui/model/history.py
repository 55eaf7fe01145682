"""The user's corrections and MIDI options, with undo and redo."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from spellwright.model.corrections import Corrections
from spellwright.transcription.options import MidiOptions


@dataclass(frozen=True)
class Step:
    """The corrections after one edit."""

    corrections: Corrections
    name: str = ""
    """What led here, as the Edit menu words it."""
    midi: MidiOptions | None = None
    """Set if the edit wrote a MIDI file anew. The corrections are for that notation's rows."""
    dismissed: Hashable = None
    """The id of a finding of harmony homework, if the edit dismissed one."""


@dataclass(frozen=True)
class History:
    """The steps done and undone, and the corrections that were last saved."""

    done: tuple[Step, ...]
    saved: Corrections
    undone: tuple[Step, ...] = ()
    saved_midi: MidiOptions = field(default_factory=MidiOptions)

    @classmethod
    def starting_from(cls, stored: Corrections, midi: MidiOptions | None = None) -> "History":
        return cls((Step(stored, midi=midi),), stored, saved_midi=midi or MidiOptions())

    @property
    def midi(self) -> MidiOptions:
        return next((step.midi for step in reversed(self.done) if step.midi), MidiOptions())

    @property
    def corrections(self) -> Corrections:
        return self.done[-1].corrections

    @property
    def dismissed(self) -> set[Hashable]:
        return {step.dismissed for step in self.done if step.dismissed}

    @property
    def unsaved(self) -> bool:
        return self.corrections != self.saved or self.midi != self.saved_midi

    @property
    def to_undo(self) -> str | None:
        return self.done[-1].name if len(self.done) > 1 else None

    @property
    def to_redo(self) -> str | None:
        return self.undone[-1].name if self.undone else None

    def record(self, step: Step) -> "History":
        if step.corrections == self.corrections and step.midi is None and not step.dismissed:
            return self
        return replace(self, done=(*self.done, step), undone=())

    def undo(self) -> "History":
        if self.to_undo is None:
            return self
        return replace(self, done=self.done[:-1], undone=(*self.undone, self.done[-1]))

    def redo(self) -> "History":
        if not self.undone:
            return self
        return replace(self, done=(*self.done, self.undone[-1]), undone=self.undone[:-1])
