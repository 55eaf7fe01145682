"""A verdict in words: what the note does, and why its written name hides that."""

from collections.abc import Iterable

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


def reason(score: MendedScore, written: int, verdict: Verdict) -> str:
    """The proofreader judges by usage, so theory may not take its side. Then both are heard."""
    row, right = verdict.row, verdict.right.spelling
    if verdict.ground == "leading note":
        key = key_name(Key(right - LEADING_NOTE, "minor"), score.naming)
        return (
            f"At a cadence in {key} the dominant usually has "
            f"the leading note, {score.name(right, row)}. "
            f"{score.name(written, row)} is right if the music is modal."
        )
    said = score.reason(row, written if verdict.certain else right)
    if said.favours == right or (said.is_open and not verdict.certain):
        return said.text
    often = "mostly" if verdict.certain else "often"
    usage = f"scores {often} write {score.name(right, row)} among notes like these"
    if verdict.certain and said.favours is None:
        return f"Theory does not settle this note, but {usage}, not {score.name(written, row)}."
    if verdict.certain:
        return f"Theory would allow {score.name(written, row)}, but {usage}."
    return f"{said.text.split('. ')[0].removesuffix('.')}. Still, {usage}."
