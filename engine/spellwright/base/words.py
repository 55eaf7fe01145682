"""Small pieces of English."""

from collections.abc import Sequence

from spellwright.base.sentences import Sentence, say


def is_pickup(numbers: Sequence[str], measure: int) -> bool:
    """Whether musicians leave a measure uncounted. Some files give 0 to every measure."""
    return list(numbers[measure : measure + 2]) == ["0", "1"]


def measure_words(numbers: Sequence[str], measure: int) -> Sentence:
    """For a sentence: "measure 5" or "the pickup"."""
    if is_pickup(numbers, measure):
        return say("pickup", "the pickup", measure=measure)
    return say("measure", "measure {number}", number=numbers[measure], measure=measure)


def with_article(words: str) -> str:
    return f"{'an' if words[0] in 'aeiou8' and not words.startswith('uni') else 'a'} {words}"
