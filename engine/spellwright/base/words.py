"""Small pieces of English."""

from collections.abc import Sequence

PICKUP = "0"
"""The number that files give a measure which musicians do not count."""


def listed(items: Sequence[str], most: int) -> str:
    """Such as "1, 2 and 3", or past `most` items "1, 2 and 5 more"."""
    *others, last = items if len(items) <= most else [*items[:most], f"{len(items) - most} more"]
    return f"{', '.join(others)} and {last}" if others else last


def measure_words(number: str) -> str:
    """For a sentence: "measure 5" or "the pickup"."""
    return "the pickup" if number == PICKUP else f"measure {number}"


def with_article(words: str) -> str:
    return f"{'an' if words[0] in 'aeiou8' and not words.startswith('uni') else 'a'} {words}"
