"""The words that argparse adds to the help and to an error, for which Python has no catalogue."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager

from spellwright.base.sentences import Sentence, say


@contextmanager
def argparse_translated() -> Iterator[None]:
    """argparse passes each of its texts through its own `_`."""
    known = {each.templates[0]: each for each in _words()}

    def translate(text: str) -> str:
        words = text and text.rstrip()  # It may pass None.
        return known[words] + text[len(words) :] if words in known else text

    usual, vars(argparse)["_"] = vars(argparse)["_"], translate
    try:
        yield
    finally:
        vars(argparse)["_"] = usual


def _words() -> tuple[Sentence, ...]:
    return (
        say("argparse", "usage:"),
        say("argparse", "options"),
        say("argparse", "positional arguments"),
        say("argparse", "show this help message and exit"),
        say("argparse", "the following arguments are required: %s"),
        say("argparse", "unrecognized arguments: %s"),
        say("argparse", "argument %(argument_name)s: %(message)s"),
        say("argparse", "invalid choice: %(value)r (choose from %(choices)s)"),
        say("argparse", "invalid %(type)s value: %(value)r"),
        say("argparse", "expected one argument"),
        say("argparse", "ignored explicit argument %r"),
    )
