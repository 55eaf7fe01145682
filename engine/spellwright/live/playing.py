"""`spellwright.Live`: a listener that settles by itself, and keeps every name."""

from math import isfinite

from spellwright.base.arguments import checked
from spellwright.base.errors import SpellwrightError, check_choice
from spellwright.base.sentences import say
from spellwright.live.events import Event
from spellwright.live.listener import WINDOW, Listener
from spellwright.live.settling import settle
from spellwright.theory.keys import MOST_SHARPS, SCALES, Key

SETTLE_AFTER = 1.0
"""A note waits no longer to be heard again, as long as the playing goes on."""
_KEYS = range(128)


class Live:
    """Spells notes as they are played. Times are in seconds, by any clock.

    >>> live = Live()
    >>> for second, chord in enumerate([(50, 66, 69), (45, 64, 73), (50, 66, 74)]):
    ...     names = [live.strike(midi, seconds=second) for midi in chord]
    ...     for midi in chord:
    ...         live.release(midi, seconds=second + 0.9)
    >>> names, str(live.key)
    ([2, 6, 2], 'D major')
    """

    def __init__(self) -> None:
        self._listener = Listener()
        self._names: list[int] = []
        self._seconds = 0.0
        self._waiting: list[float] = []
        """When each note was struck that has not been heard again."""
        self._key: Key | None = None
        self._key_is_known = True

    @checked
    def strike(self, midi: int, seconds: float) -> int:
        """The note's spelling, from the past alone."""
        event = _checked(Event("strike", float(seconds), int(midi)))
        waiting, self._seconds = self._waiting, event.seconds
        if waiting and (seconds - waiting[0] >= SETTLE_AFTER or len(waiting) >= WINDOW // 2):
            self._settle(find_key=False)
        self._listener.hear(event)
        self._names.append(self._listener.recent[-1].spelling)
        self._waiting.append(event.seconds)
        self._key_is_known = False
        return self._names[-1]

    @checked
    def release(self, midi: int, seconds: float) -> None:
        """A key that is not down is ignored."""
        self._listener.hear(_checked(Event("release", float(seconds), int(midi))))

    @checked
    def pedal(self, down: bool, seconds: float) -> None:
        """The sustaining pedal."""
        self._listener.hear(_checked(Event("pedal-down" if down else "pedal-up", float(seconds))))

    @checked
    def lock(self, key: Key | None) -> None:
        """Spell in this key from now on. None lets it be found again."""
        if key:
            check_choice("mode", key.scale_name, SCALES)
        if key and abs(key.signature) > MOST_SHARPS:
            raise SpellwrightError(say("far-key", "A pinned key has too many sharps or flats."))
        self._listener.locked = self._key = key
        if self._names:
            self._settle(find_key=True)

    @property
    def spellings(self) -> list[int]:
        """One for each note so far, as they have settled."""
        if self._waiting:
            self._settle(find_key=False)
        return self._names.copy()

    @property
    def key(self) -> Key | None:
        """The key now. None before the first note, unless it is locked."""
        if not self._key_is_known:
            self._settle(find_key=True)
        return self._key

    def _settle(self, find_key: bool) -> None:
        passage = self._listener.passage_now(self._seconds, find_key)
        self._listener.take_in(settled := settle(passage))
        if find_key:
            self._key = settled.key
        recent = self._listener.recent
        self._names[-len(recent) :] = [note.spelling for note in recent]
        self._waiting, self._key_is_known = [], find_key


def _checked(event: Event) -> Event:
    if event.midi not in _KEYS:
        raise SpellwrightError(
            say("no-such-midi", "A MIDI number is 0 to 127, not {midi}.", midi=event.midi)
        )
    if not isfinite(event.seconds):
        raise SpellwrightError(
            say("no-such-time", "A time is a number of seconds, not {time}.", time=event.seconds)
        )
    return event
