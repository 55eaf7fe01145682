"""What a note can be marked as. The colours stay apart for colour-blind readers."""

from enum import Enum

from spellwright.base.sentences import Sentence, say


class Mark(Enum):
    """A finding about a note, with its colour and its words in a legend."""

    WRONG = ("wrong", "#D42A00")
    MENDED = ("mended", "#009E73")
    SPOILED = ("spoiled", "#7B2FBE")
    UNMATCHED = ("unmatched", "#808080")
    CORRECTED = ("corrected", "#0072B2")
    DIFFERS = ("differs", "#B8489A")
    UNSURE = ("unsure", "#B87400")
    MISTAKE = ("mistake", "#D42A00")
    DOUBT = ("doubt", "#B87400")
    COMMENT = ("comment", "#0072B2")

    __hash__ = object.__hash__  # Enum's own is written in Python, and a score has many marks.

    def __init__(self, _name: str, colour: str) -> None:
        self.colour = colour

    @property
    def legend(self) -> Sentence:
        return {
            Mark.WRONG: say("legend", "Estimate and ground truth differ"),
            Mark.MENDED: say("legend", "Mended by the passing-note rules"),
            Mark.SPOILED: say("legend", "Spoiled by the passing-note rules"),
            Mark.UNMATCHED: say("legend", "Not in the reference"),
            Mark.CORRECTED: say("legend", "Corrected or kept"),
            Mark.DIFFERS: say("legend", "The two algorithms differ"),
            Mark.UNSURE: say("legend", "Uncertain"),
            Mark.MISTAKE: say("legend", "Mistake"),
            Mark.DOUBT: say("legend", "Doubt, worth a look"),
            Mark.COMMENT: say("legend", "Comment"),
        }[self]
