"""What a teacher says of a numeral, and of a note that a numeral or a figure excludes."""

from collections.abc import Iterable, Sequence

from spellwright.base.sentences import Sentence, joined, listed, paragraph, say
from spellwright.harmony.naming.numerals import SpelledChord
from spellwright.marking.homework.numerals.fitting import Page, members_of
from spellwright.model.findings import Pitch
from spellwright.music.voices import names_of
from spellwright.theory.keys import Key
from spellwright.theory.names import Naming, key_name, name_under

_LONGEST_QUOTE = 40


def quoted(text: str) -> str:
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"


class Words:
    """Names for the notes at one moment, with a ♮ where the signature needs it."""

    def __init__(self, page: Page, time: float, naming: Naming) -> None:
        self.page, self.naming, self.signature = page, naming, page.signature(time)

    def note(self, spelling: int) -> Sentence:
        return name_under(spelling, [self.signature], self.naming)

    def notes(self, spellings: Iterable[int]) -> Sentence:
        return listed([self.note(each) for each in dict.fromkeys(spellings)])

    def chord(self, chord: SpelledChord) -> str:
        return joined("–", map(self.note, members_of(chord)))

    def has(self, row: int) -> dict[str, Sentence]:
        """The facts `voice` and `note`."""
        terms = {
            "soprano": say("in-voice", "the soprano"), "alto": say("in-voice", "the alto"),
            "tenor": say("in-voice", "the tenor"), "bass": say("in-voice", "the bass"),
        }  # fmt: skip
        names = names_of(self.page.score.notes, row)
        voice = terms[names[0]] if names else say("in-voice", "the music")
        return {"voice": voice, "note": self.note(self.page.spelling[row])}

    def also_wrong(self, strays: Sequence[int]) -> Sentence | None:
        """The reason proper is about the last of them."""
        others = [row for row in strays[:-1] if self.page.first[row] != self.page.first[strays[-1]]]
        return (
            paragraph(
                say(
                    "also-outside", "The {note} in {voice} does not belong either.", **self.has(row)
                )
                for row in others[:2]
            )
            or None
        )


def against_figures(
    page: Page,
    strays: Sequence[int],
    figures: str,
    bass: int,
    wanted: Sequence[int],
    right: Pitch | None,
    naming: Naming,
) -> Sentence:
    words = Words(page, page.onset[strays[-1]], naming)
    facts = {"bass": words.note(bass), "figures": figures, **words.has(strays[-1])}
    facts["notes"] = words.notes([each for each in wanted if each != bass] or wanted)
    if not figures:
        said = say(
            "outside-triad",
            "The bass {bass} has no figure, so it takes {notes} above it, but {voice} has {note}.",
            **facts,
        )
    else:
        said = say(
            "outside-figures",
            "The {figures} under {bass} asks for {notes}, but {voice} has {note}.",
            **facts,
        )
    return paragraph([said, _write(words, right), words.also_wrong(strays)])


def _write(words: Words, right: Pitch | None) -> Sentence | None:
    return right and say("write-note", "Write {right} there.", right=words.note(right.spelling))


def unsounded_figure(
    page: Page, row: int, figure: str, bass: int, note: int, naming: Naming
) -> Sentence:
    words = Words(page, page.onset[row], naming)
    return say(
        "unsounded-figure",
        "The {figure} under {bass} asks for {note}, but no voice has it.",
        figure=figure, bass=words.note(bass), note=words.note(note),
    )  # fmt: skip


def unprepared(page: Page, row: int, bass: int, naming: Naming) -> Sentence:
    words = Words(page, page.onset[row], naming)
    return say(
        "unprepared-fourth",
        "The 4 over {bass} is a suspension, but {voice} leaps to {note}. "
        "Prepare it in the chord before.",
        bass=words.note(bass), **words.has(row),
    )  # fmt: skip


class NumeralWords(Words):
    """The reasons about one numeral, as it was typed, in its key."""

    def __init__(self, page: Page, time: float, naming: Naming, text: str, key: Key) -> None:
        super().__init__(page, time, naming)
        self.facts = {"numeral": quoted(text), "key": key_name(key, naming)}

    def wrong_note(
        self, chord: SpelledChord, strays: Sequence[int], right: Pitch | None
    ) -> Sentence:
        said = say(
            "outside-numeral",
            "In {key}, {numeral} is {chord}, but {voice} has {note}.",
            chord=self.chord(chord), **self.facts, **self.has(strays[-1]),
        )  # fmt: skip
        return paragraph([said, _write(self, right), self.also_wrong(strays)])

    def wrong_bass(self, chord: SpelledChord, row: int) -> Sentence:
        return say(
            "other-bass",
            "In {key}, {numeral} has {wanted} in the bass, but the bass here is {note}.",
            wanted=self.note(chord.bass), note=self.note(self.page.spelling[row]), **self.facts,
        )  # fmt: skip

    def lacking(self, chord: SpelledChord, spelling: int) -> Sentence:
        return say(
            "lacking-member",
            "In {key}, {numeral} is {chord}, but no voice has {note}.",
            chord=self.chord(chord), note=self.note(spelling), **self.facts,
        )  # fmt: skip

    def unsounded(self) -> Sentence:
        return say(
            "unsounded-figures",
            "The voices do not have all the figures of {numeral}.",
            **self.facts,
        )

    def other_chord(self, chord: SpelledChord) -> Sentence:
        return say(
            "other-chord", "In {key}, {numeral} is {chord}.", chord=self.chord(chord), **self.facts
        )

    def right(self, chord: SpelledChord, numeral: str, sure: bool = True) -> Sentence:
        facts = {"chord": self.chord(chord), "bass": self.note(chord.bass), "right": numeral}
        if sure:
            return say("right-numeral", "The chord is {chord} over {bass}: {right}.", **facts)
        return say("likely-numeral", "The chord may be {chord} over {bass}: {right}.", **facts)

    def only_figures(self) -> Sentence:
        return say("only-figures", "The numeral is right, but its figures are not.")

    def unnamed(self, sure: bool) -> Sentence:
        if sure:
            return say("no-numeral", "This chord has no numeral.")
        return say("perhaps-no-numeral", "The harmony seems to change here, with no new numeral.")

    def unread(self) -> Sentence:
        return say("unread-numeral", "“{numeral}” cannot be read as a numeral.", **self.facts)

    def changed(self, given: str) -> Sentence:
        return say(
            "changed-numeral",
            "The sheet gives {given} here, and it must stay, but it has become “{numeral}”.",
            given=quoted(given), **self.facts,
        )  # fmt: skip

    def other_key(self, label: Key) -> Sentence:
        return say(
            "other-key",
            "The label says {label}, but the numerals after it fit the notes in {key}.",
            label=key_name(label, self.naming), **self.facts,
        )  # fmt: skip

    def denied_key(self, label: Key) -> Sentence:
        return say(
            "denied-key",
            "The label says {label}, but the music here is in {key}.",
            label=key_name(label, self.naming), **self.facts,
        )  # fmt: skip

    def unlabelled(self) -> Sentence:
        return say(
            "unlabelled-key",
            "From here the numerals are in {key}. Label the new key.",
            **self.facts,
        )
