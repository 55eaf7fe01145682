"""A verdict in words: what the note does, and why its written name hides that."""

from collections.abc import Iterable

from spellwright.base.sentences import Sentence, paragraph, say
from spellwright.marking.mended import MendedScore
from spellwright.marking.proofreading.verdicts import Verdict
from spellwright.model.notes import Ints
from spellwright.theory.keys import Key
from spellwright.theory.names import key_name
from spellwright.theory.scales import LEADING_NOTE


def mended(spellings: Ints, verdicts: Iterable[Verdict]) -> Ints:
    """With the mistakes put right. A doubted note stays as it is written."""
    spellings = spellings.copy()
    for verdict in verdicts:
        if verdict.certain:
            spellings[verdict.row] = verdict.right.spelling
    return spellings


def reason(score: MendedScore, written: int, verdict: Verdict) -> Sentence:
    """The proofreader judges by usage, so theory may not take its side. Then both are heard."""
    row, right = verdict.row, verdict.right.spelling
    names = {"written": score.name(written, row), "right": score.name(right, row)}
    if verdict.ground == "leading note":
        usual = say(
            "cadence-leading-note",
            "At a cadence in {key} the dominant usually has the leading note, {right}.",
            key=key_name(Key(right - LEADING_NOTE, "minor"), score.naming),
            **names,
        )
        modal = say("right-if-modal", "{written} is right if the music is modal.", **names)
        return paragraph([usual, modal])
    theory = score.reason(row, written if verdict.certain else right)
    if theory.favours == right or (theory.is_open and not verdict.certain):
        return theory.text
    if not verdict.certain:
        usual = say(
            "often-written", "Still, scores often write {right} among notes like these.", **names
        )
        return paragraph([theory.text.parts[0], usual])
    if theory.favours is None:
        return say(
            "usage-alone",
            "Theory does not settle this note, but scores mostly write {right} among notes like "
            "these, not {written}.",
            **names,
        )
    return say(
        "usage-against-theory",
        "Theory would allow {written}, but scores mostly write {right} among notes like these.",
        **names,
    )
