"""What the texts of a MIDI file say: the title, the parts, sometimes the instruments, and lyrics.

Lyrics come from lyric events (RP-017 and RP-026) or from the text events of a karaoke file.
"""

import re
import unicodedata
from bisect import bisect_left
from collections import Counter, defaultdict
from itertools import islice, takewhile

from spellwright.base.sentences import Sentence, say
from spellwright.reading.midi import chunks
from spellwright.reading.midi.encodings import TextEvent
from spellwright.transcription.music import (
    EIGHTH,
    SIXTEENTH,
    MidiNote,
    MidiPiece,
    Sound,
    Stream,
    Syllable,
    by_onset,
)
from spellwright.transcription.voices.instruments import DRUM_CHANNEL, program_named

_PLACEHOLDER = re.compile(
    r"(|new |midi |audio )"
    r"(|track|trk|trak|staff|stave|part|channel|chan|ch|midi|inst|instrument|seq|sequence|song"
    r"|untitled|unnamed|no ?name|unknown|default|title|tempo|conductor|control|master|meta|system"
    r"|setup|soft karaoke|words|spur|piste|pista|traccia|spår|spor|raita|トラック)"
    r"( track| map)?[\W\d_]*",
    re.IGNORECASE,
)
_DRUMS = re.compile(
    r"drums?( ?(kit|set|track))?|percussion|perc|kick( drum)?|bass drum|snare( drum)?|hi-? ?hats?"
    r"|cymbals?|click( track)?|metronome|schlagzeug|batterie|bater[ií]a|ударные|ドラム",
    re.IGNORECASE,
)
_NUMBERING = re.compile(
    r"^(solo|\d+(st|nd|rd|th)?\W*) |[\W\d_]+$| (I{1,3}|IV|solo)$", re.IGNORECASE
)
_TAG = re.compile(r"\{@[\w-]*\}")
_CREDIT = re.compile(r"\{#(title|composer)=([^}]*)", re.IGNORECASE)

# Most files have no lyrics, so these patterns are compiled on first use.
_NOT_SUNG = r"(?s)\{[@#][^}]*\}?|\[[^\]]*\]?|^[%@].*"
"""Tags, ruby readings, chord names and karaoke headers."""
_LINE_BREAK = r"\\[rnt]$|^[\\/]+|^<(?![^<]*>)|[\\/]$|[\r\n\t^]"
_KARAOKE_LINE = re.compile(r"[\\/]($|[^\\/*])")
_HYPHENS, _EXTENDERS = "-‐–", "_~"
_UNSPACED_SCRIPT = r"[\u0e00-\u0e7f\u3000-\u9fff\uff00-\uffef]"
_SPACED_SHARE = 0.25
"""Where fewer syllables have a space beside them, spaces do not mark the words: hyphens do."""
_REACH = EIGHTH
"""How far a syllable may be from its note. Karaoke files show their words a little early."""
_SURE_SHARE = 0.5
"""Lyrics belong to the notes of their own track, if those carry this share of them."""
_SYLLABLE_WEIGHT = 3
"""A syllable with no note counts for more than a note with no syllable, as in a melisma."""
_MOST_SINGERS = 64
"""The parts that are tried, which bounds the work on a file of a thousand tracks."""


def _clean(text: str) -> str:
    """Without control characters, which XML cannot hold, and with single spaces."""
    letters = (" " if unicodedata.category(c) in ("Cc", "Cs", "Cn") else c for c in text)
    return " ".join("".join(letters).split())


def name_streams(streams: list[Stream], texts: list[list[TextEvent]]) -> None:
    names = [_name(events, chunks.TRACK_NAME) or _instrument(events) for events in texts]
    for stream in streams:
        stream.name = names[stream.track]


def _name(events: list[TextEvent], kind: int) -> str:
    return next(filter(None, (_meaningful(e.text) for e in events if e.kind == kind)), "")


def _instrument(events: list[TextEvent]) -> str:
    """The instrument's name event, unless it names the device, as it often does."""
    name = _name(events, chunks.INSTRUMENT_NAME)
    plain = _NUMBERING.sub("", name)
    return name if program_named(plain) is not None or _DRUMS.fullmatch(plain) else ""


def _meaningful(text: str) -> str:
    """Nothing, if it only says "Track 3" or the like."""
    name = _clean(_TAG.sub("", text))
    return "" if _PLACEHOLDER.fullmatch(name) else name


def follow_names(streams: list[Stream], warnings: list[Sentence]) -> None:
    """Believe a track's name where no message says what it plays.

    A file that was made for samplers leaves each track on program 1 and on any channel.
    """
    sharing = Counter(stream.track for stream in streams)
    named = {s: _NUMBERING.sub("", s.name) for s in streams if sharing[s.track] == 1}
    for stream, name in named.items():
        if (program := program_named(name)) is None:
            continue
        if stream.drums_by_channel:
            stream.sound, stream.program = Sound.PITCHED, program
            warnings.append(
                say(
                    "pitched-by-name",
                    "{part} is on the drum channel, but is read as pitched.",
                    part=stream.name,
                )
            )
        elif stream.pitched and not stream.program:
            stream.program = program
    drums = [
        stream
        for stream, name in named.items()
        if stream.pitched and not stream.sound_stated and _DRUMS.fullmatch(name)
        if not stream.program or stream.channel == DRUM_CHANNEL
    ]
    # A guess must not leave the file with nothing to open.
    if len(drums) < sum(stream.pitched for stream in streams):
        for stream in drums:
            stream.sound = Sound.DRUMS
            warnings.append(
                say(
                    "drums-by-name",
                    "{part} is taken for drums because of its name.",
                    part=stream.name,
                )
            )


def take_title(piece: MidiPiece, texts: list[list[TextEvent]]) -> None:
    """From a karaoke header or a tag, or else the first track's name."""
    events = [event for track in texts for event in track]
    tags = {key.lower(): text for e in events for key, text in _CREDIT.findall(e.text)}
    headers = [e.text[2:] for e in events if e.kind == chunks.TEXT and e.text.startswith("@T")]
    piece.title = next(filter(None, map(_meaningful, [tags.get("title", ""), *headers])), "")
    piece.composer = _clean(tags.get("composer", ""))
    # The first track's name is no title if it names one instrument among others.
    in_first = [stream for stream in piece.streams if stream.track == 0]
    first_name = _name(texts[0], chunks.TRACK_NAME)
    if first_name and len(in_first) in (0, len(piece.streams)):
        piece.title = piece.title or first_name
        for stream in in_first:
            stream.name = _instrument(texts[0]) if len(in_first) == 1 else ""


def attach_lyrics(
    streams: list[Stream], texts: list[list[TextEvent]], warnings: list[Sentence]
) -> None:
    """Put each syllable on the top note that starts with it, in the part that sings it."""
    lyrics = [[event for event in events if event.kind == chunks.LYRIC] for events in texts]
    kinds = [[_syllables(events) for events in tracks] for tracks in (lyrics, _karaoke(texts))]
    # A file that has both kinds has the same words twice.
    fullest = max(kinds, key=lambda tracks: sum(map(len, tracks)))
    if not any(fullest):
        return
    tops = {s: [chord[-1] for chord in by_onset(s.notes)] for s in streams if s.pitched}
    sung: dict[Stream, set[tuple[int, str]]] = defaultdict(set)
    lost = 0
    for track, syllables in enumerate(fullest):
        if syllables:
            singer = _singer(track, [time for time, _ in syllables], tops)
            fresh = [pair for pair in syllables if (pair[0], pair[1].text) not in sung[singer]]
            sung[singer] |= {(time, syllable.text) for time, syllable in fresh}
            lost += _attach(fresh, tops[singer])
    if lost:
        warnings.append(
            say(
                "lost-lyrics",
                "Lyrics that fall on no note were left out: {count} of the syllables.",
                count=lost,
            )
        )


def _karaoke(texts: list[list[TextEvent]]) -> list[list[TextEvent]]:
    """The text events that are sung, by track. The others are comments.

    The words have a track to themselves, and each of their lines starts with a slash.
    """
    tracks = [[event for event in events if event.kind == chunks.TEXT] for events in texts]
    declared = any(event.text.startswith("@K") for events in tracks for event in events)
    fullest = max(tracks, key=len)
    sung = []
    for events in tracks:
        lines = [event.time for event in events if _KARAOKE_LINE.match(event.text)]
        has_words = len(lines) > 1 or (declared and events is fullest)
        # What stands at the very start, with no slash, is the file's description.
        opening = takewhile(lambda e: not e.time and not _KARAOKE_LINE.match(e.text), events)
        sung.append(events[len(list(opening)) * bool(lines) :] if has_words else [])
    return sung


def _syllables(events: list[TextEvent]) -> list[tuple[int, Syllable]]:
    """Each with its time."""
    found: list[tuple[int, str]] = []
    gaps = [""]  # What stands before each syllable, and after the last.
    for time, _, text in events:
        text = re.sub(_LINE_BREAK, "\n", re.sub(_NOT_SUNG, "", text))
        core = text.strip(" \n\u3000" + _HYPHENS + _EXTENDERS)
        if not _clean(core):
            gaps[-1] += text
            continue
        before, _, after = text.partition(core)
        gaps[-1] += before
        gaps.append(after)
        found.append((time, _clean(core)))
    karaoke = any(event.kind == chunks.TEXT for event in events)
    spaced = karaoke or sum(" " in gap for gap in gaps) >= _SPACED_SHARE * len(found)
    joins = [
        any(hyphen in gap for hyphen in _HYPHENS)
        or (spaced and not gap.strip(_EXTENDERS) and not re.search(_UNSPACED_SCRIPT, text))
        for (_, text), gap in zip(found[:-1], gaps[1:], strict=False)
    ]
    return [
        (time, Syllable(text, before, after))
        for (time, text), before, after in zip(
            found, [False, *joins], [*joins, False], strict=False
        )
    ]


def _singer(track: int, times: list[int], tops: dict[Stream, list[MidiNote]]) -> Stream:
    """The part whose onsets and the syllables match best, and of equals the highest."""

    def matched(stream: Stream) -> set[MidiNote]:
        nearest = ((_nearest(tops[stream], time), time) for time in times)
        return {note for note, time in nearest if abs(note.start - time) < SIXTEENTH}

    def rank(stream: Stream) -> tuple[float, float]:
        notes = matched(stream)
        match = len(notes) / (_SYLLABLE_WEIGHT * len(times) + len(tops[stream]))
        return match, sum(note.pitch for note in notes) / max(1, len(notes))

    enough = _SURE_SHARE * len(set(times))
    own = [stream for stream in tops if stream.track == track and len(matched(stream)) >= enough]
    return max(own or islice(tops, _MOST_SINGERS), key=rank)


def _nearest(notes: list[MidiNote], time: int) -> MidiNote:
    index = bisect_left(notes, time, key=lambda note: note.start)
    return min(reversed(notes[max(0, index - 1) : index + 1]), key=lambda n: abs(n.start - time))


def _attach(syllables: list[tuple[int, Syllable]], notes: list[MidiNote]) -> int:
    """Returns how many found no note. One that comes while a note is held is sung on that note."""
    lost = 0
    for time, syllable in syllables:
        note = _nearest(notes, time)
        if abs(note.start - time) > _REACH:
            note = notes[max(0, bisect_left(notes, time, key=lambda note: note.start) - 1)]
            if not note.start <= time < note.end:
                lost += 1
                continue
        note.syllable = note.syllable.followed_by(syllable) if note.syllable else syllable
    return lost
