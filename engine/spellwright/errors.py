"""The one error that users see."""


class SpellwrightError(Exception):
    """A file or a request that cannot be used. The message is one sentence for a musician."""
