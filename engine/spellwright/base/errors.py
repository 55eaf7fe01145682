"""The one error that users see."""

from collections.abc import Collection

from spellwright.base.sentences import Sentence, say, translated


class SpellwrightError(Exception):
    """A file or a request that cannot be used. The message is one sentence for a musician."""

    def __str__(self) -> str:
        """In the language of whoever reports it, who need not be the one who met it."""
        said = self.args[0] if self.args else None
        return translated(said) if isinstance(said, Sentence) else super().__str__()


def own_fault(error: Exception) -> SpellwrightError:
    """For a bug that is met in one file of many, so that the others can go on."""
    return SpellwrightError(
        say(
            "own-fault",
            "Spellwright failed on this file, by its own fault: {error}",
            error=repr(error),
        )
    )


def check_choice(name: str, value: str, choices: Collection[str]) -> None:
    """`name` is that of an argument, or a term."""
    if value not in choices:
        *others, last = choices
        raise SpellwrightError(
            say(
                "no-such-choice",
                "The {name} must be {others} or {last}, not “{value}”.",
                name=name,
                others=", ".join(others),
                last=last,
                value=value,
            )
        )
