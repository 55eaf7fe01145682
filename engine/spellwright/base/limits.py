"""How large a score may be. Each limit lies well above a whole symphony."""

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import Sentence, say

FILE_BYTES = 200_000_000
UNPACKED_BYTES = 200_000_000
MIDI_BYTES = 16_000_000
MIDI_EVENTS = 1_500_000
MIDI_SETTINGS = 100_000  # Changes of tempo, metre and key, texts and exclusive messages.
MIDI_TRACKS = 1_000
CONVERTED_BYTES = 16_000_000  # Humdrum, ABC and MEI.
CONVERTED_VOICES = 500
NOTES = 500_000
NOTES_AND_RESTS = 1_000_000
MEASURES = 20_000
STAFF_MEASURES = 500_000
TAGS = 16_000_000
TAGS_WITHOUT_MUSIC = 1_000_000
TAGS_OF_A_NOTE = 100  # Allowed on top, for each note, rest or measure.
NESTING = 256  # The XML parser stops by itself at this depth.


def check(count: int, limit: int, things: str) -> None:
    """Refuse a file that holds more than `limit` of some `things`: a term, or a kind below."""
    if count > limit:
        things = next((term for term in _countable() if term.kind == things), things)
        raise SpellwrightError(
            say(
                "too-large",
                "The file is too large: it has more than {limit:,} {things}.",
                limit=limit,
                things=things,
            )
        )


def _countable() -> tuple[Sentence, ...]:
    """Worded only on a refusal, since some limits are checked at every note."""
    return (
        say("bytes", "bytes"),
        say("bytes when unpacked", "bytes when unpacked"),
        say("files packed in it", "files packed in it"),
        say("XML tags", "XML tags"),
        say("XML attributes", "XML attributes"),
        say("notes", "notes"),
        say("notes and rests", "notes and rests"),
        say("notes, rests and signs", "notes, rests and signs"),
        say("copied notes and signs", "copied notes and signs"),
        say("measures", "measures"),
        say("measures in all its staves", "measures in all its staves"),
        say("movements", "movements"),
        say("staves", "staves"),
        say("voices", "voices"),
        say("spines", "spines"),
        say("tracks", "tracks"),
        say("MIDI events", "MIDI events"),
    )
