"""What a note can be marked as. The colours stay apart for colour-blind readers."""

from enum import Enum


class Mark(Enum):
    """A finding about a note, with its colour and its words in a legend."""

    WRONG = ("#D42A00", "Estimate and ground truth differ")
    MENDED = ("#009E73", "Mended by the passing-note rules")
    SPOILED = ("#7B2FBE", "Spoiled by the passing-note rules")
    UNMATCHED = ("#808080", "Not in the reference")
    CORRECTED = ("#0072B2", "Your correction")
    DIFFERS = ("#B8489A", "The two algorithms differ")
    UNSURE = ("#B87400", "Least certain")
    MISTAKE = ("#D42A00", "Mistake")
    DOUBT = ("#B87400", "Doubt, worth a look")
    COMMENT = ("#0072B2", "Comment")

    __hash__ = object.__hash__  # Enum's own is written in Python, and a score has many marks.

    def __init__(self, colour: str, legend: str) -> None:
        self.colour = colour
        self.legend = legend
