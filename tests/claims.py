"""Checks the facts of a reason against the page, with music21's theory and none of the engine's.

Each kind of sentence has a claim, which must take every fact that the kind's template shows.
"""

import ast
import re
from functools import cache
from inspect import signature
from itertools import groupby, pairwise
from pathlib import Path
from string import Formatter

import numpy as np
from music21 import harmony as lead_sheet
from music21 import interval, pitch, roman
from music21.chord import Chord

from spellwright.harmony import reasons
from spellwright.harmony.naming.numerals import roman_text
from spellwright.model.harmony import Role

ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh"]
MODES = {"major": 0, "Dorian": 1, "Phrygian": 2, "Lydian": 3, "Mixolydian": 4, "minor": 5}
MAJOR_SCALE = [0, 2, 4, 5, 7, 9, 11]
WAYS = {
    **dict.fromkeys(("up", "rises", "rising", "lower", "below"), 1),
    **dict.fromkeys(("down", "falls", "falling", "upper", "above"), -1),
}
"""A kind with one of these words says which way the next note lies."""
ABOVE = {
    "the flat ninth": 1, "the ninth": 2, "the sharp ninth": 3, "the fourth": 5, "the eleventh": 5,
    "the sharp eleventh": 6, "the flat thirteenth": 8, "the sixth": 9, "the thirteenth": 9,
}  # fmt: skip
"""In semitones."""
CALLS = [
    [each.value for each in node.args]
    for path in Path(reasons.__file__).parent.glob("*.py")
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == "say"
]
TEMPLATES = {kind: template for kind, template in CALLS if template.endswith(".")}
"""Of the whole sentences, by kind."""
CLAIMS = {}


def claim(*kinds):
    return lambda test: CLAIMS.update(dict.fromkeys(kinds, test))


def check(page, text):
    """`page` is a `Page` or a `Phrase`. Returns the kinds that were checked."""
    for part in text.parts:
        test = CLAIMS[part.kind]
        shown = {name for _, name, *_ in Formatter().parse(TEMPLATES[part.kind]) if name}
        taken = list(signature(test).parameters)[1:]
        assert shown <= {*taken, "note"}, f"Nothing checks all of {shown} in: {part}"
        assert "note" not in shown - {*taken} or plain(part.facts["note"]) == page.own, text
        for term in map(part.facts.get, shown):
            if getattr(term, "kind", "") == "note" and term.facts["natural"]:
                assert page.may_cancel(plain(term)), f"{term} cancels nothing in: {text}"
        way = sum(WAYS.get(word, 0) for word in part.kind.split("-"))
        facts = {**part.facts, "kind": part.kind, "way": way, "first": text.parts[0]}
        assert test(page, *(plain(facts[name]) for name in taken)), f"“{part}” is untrue in: {text}"
    return {part.kind for part in text.parts}


def plain(fact):
    """A note or a key as text that is made here from its data, and that the term must show."""
    kind = getattr(fact, "kind", "")
    if kind == "note":
        name = text_of(fact.facts["spelling"])
        assert fact == name + "♮" * fact.facts["natural"]
        return name
    if kind == "key":
        assert fact == key_text(fact.facts["key"])
        return str(fact)
    return fact


def text_of(spelling):
    sharps, letter = divmod(spelling + 1, 7)
    return "FCGDAEB"[letter] + "♯" * sharps + "♭" * -sharps


def key_text(key):
    scale = key.church_mode.title() if key.church_mode else key.mode
    return f"{text_of(key.tonic)} {scale}{' blues' * (key.scale == 'blues')}"


@cache
def tone(name):
    return pitch.Pitch(name.replace("♯", "#").replace("♭", "-"))


def named(each):
    return each.name.replace("#", "♯").replace("-", "♭")


def letters(lower, upper):
    return (ord(upper[0]) - ord(lower[0])) % 7


def semitones(lower, upper):
    return (tone(upper).pitchClass - tone(lower).pitchClass) % 12


@cache
def size(lower, upper):
    """Such as "diminished fourth"."""
    low, high = (pitch.Pitch(tone(name).name) for name in (lower, upper))
    low.octave = high.octave = 4
    high.octave += high.diatonicNoteNum < low.diatonicNoteNum
    return interval.Interval(low, high).niceName.lower().replace("-", " ")


def alteration(name, key):
    tonic, mode, *_ = key.split()
    start = MODES[mode]
    own = MAJOR_SCALE[(start + letters(tonic, name)) % 7] - MAJOR_SCALE[start]
    return (semitones(tonic, name) - own + 6) % 12 - 6


def tonic_of(key):
    return key.split()[0]


def degree_of(name, key):
    step, change = letters(tonic_of(key), name), alteration(name, key)
    special = {
        "perfect unison": "tonic",
        "perfect fifth": "dominant",
        "major seventh": "leading note",
    }
    words = ("doubly lowered ", "lowered ", "", "raised ", "doubly raised ")[
        np.clip(change, -2, 2) + 2
    ]
    return "the " + special.get(size(tonic_of(key), name), f"{words}{ORDINALS[step]} degree")


def a_size(lower, upper):
    words = size(lower, upper).replace("octave", "unison")
    return f"{'an' if words[0] == 'a' else 'a'} {words}"


def in_key(name, key):
    return not alteration(name, key) or degree_of(name, key) == "the leading note"


@cache
def numeral_in_c(text, key):
    return roman.RomanNumeral(roman_text(text, key), "C" if key.mode == "major" else "c")


class Page:
    """The facts about one note."""

    def __init__(self, notes, spellings, harmony, row):
        self.notes, self.spellings, self.harmony, self.row = notes, spellings, harmony, row
        self.own = self.name(row)
        self.at = max(i for i, c in enumerate(harmony.chords) if c.onset <= notes.onset[row] + 1e-6)
        self.chord = harmony.chords[self.at]
        self.key = key_text(self.chord.key)

    def name(self, row):
        return text_of(int(self.spellings[row]))

    def sounding(self):
        notes, chord = self.notes, self.chord
        lasts = (notes.onset + notes.duration > chord.onset + 1e-6) | (notes.onset >= chord.onset)
        return np.flatnonzero(lasts & (notes.onset < chord.end - 1e-6))

    def is_heard(self, name):
        return name in map(self.name, self.sounding())

    def voice(self, way):
        """The other notes of its voice, from the nearest on, without its repetitions.

        Of a chord, only the note that is nearest in pitch.
        """
        notes, pitch = self.notes, self.notes.midi[self.row]
        rows = np.flatnonzero(notes.voice == notes.voice[self.row]).tolist()[::way]
        moments = groupby(rows, lambda row: (notes.onset[row], row if notes.grace[row] else None))
        chords = [list(together) for _, together in moments]
        at = next(at for at, each in enumerate(chords) if self.row in each)
        nearest = (min(each, key=lambda r: abs(notes.midi[r] - pitch)) for each in chords[at + 1 :])
        rows = np.fromiter(nearest, int)
        return rows[np.argmax(np.append(notes.midi[rows] != pitch, True)) :]

    def step(self, way, name):
        """Semitones to the next note or the last, if that has this name and is a step away."""
        rows = self.voice(way)
        # A broken figure leaps away and comes back to the same pitch.
        broken = way < 0 and self.notes.midi[rows[1:2]].tolist() == [self.notes.midi[self.row]]
        beyond = rows[1:][self.notes.midi[rows[1:]] != self.notes.midi[self.row]]
        for row in (*rows[:1], *beyond[: int(broken)]):
            distance = int(self.notes.midi[row] - self.notes.midi[self.row])
            if self.name(row) == name and abs(distance) <= 2:
                return distance
        return 0

    def member(self, which, numeral, chord=None):
        """The pitch class of a member, as music21 reads the numeral."""
        chord = chord or self.chord
        rooted = re.sub("64|6", "", re.sub("65|43|42", "7", chord.numeral))
        rooted = re.sub("/?4-3", "", chord.numeral if "add" in chord.numeral else rooted)
        assert numeral in (chord.numeral, rooted)
        read = numeral_in_c(chord.numeral, chord.key)
        if "sixth" in which:
            sixth = next(
                (low, high)
                for low in read.pitches
                for high in read.pitches
                if size(named(low), named(high)) == "augmented sixth"
            )
            found = sixth[which.startswith("aug")]
        else:
            found = getattr(read, which)() if which == "root" else getattr(read, which)
        return (found.pitchClass + tone(text_of(chord.key.tonic)).pitchClass) % 12

    def belongs(self, chord=None):
        chord = chord or self.chord
        tonic = tone(text_of(chord.key.tonic)).pitchClass
        classes = numeral_in_c(chord.numeral, chord.key).pitchClasses
        return (tone(self.own).pitchClass - tonic) % 12 in classes

    def may_cancel(self, name):
        return alteration(name, self.key)

    def is_twin(self, name):
        return name != self.own and semitones(name, self.own) == 0

    def is_root(self, name):
        return self.member("root", self.chord.numeral) == tone(name).pitchClass

    def is_degree(self, term, key=None):
        """Of `key`, by default of the chord's."""
        degree, said = term.facts["degree"], plain(term.facts["key"])
        return said == (key or self.key) and degree == degree_of(self.own, said)

    def is_member(self, term, chord=None):
        """By sound. A chord of the page whose root is not heard must be called implied."""
        numeral, own = term.facts["numeral"], tone(self.own).pitchClass
        if term.kind == "note-of":
            return self.belongs(chord) and numeral == (chord or self.chord).numeral
        if term.kind.endswith("sixth-of"):
            return self.member(term.kind, numeral, chord) == own
        if term.facts["member"] in ABOVE:
            root = text_of((chord or self.chord).root)
            return self.belongs(chord) and semitones(root, self.own) == ABOVE[term.facts["member"]]
        assert term.kind != "member-of-neapolitan" or numeral[0] == "N"
        heard = self.member("root", numeral, chord) in self.notes.midi[self.sounding()] % 12
        right = self.member(term.facts["member"].kind, numeral, chord) == own
        return right and (heard or term.kind == "member-of-implied" or chord is not None)

    def later_roots(self):
        return [tone(text_of(c.root)).pitchClass for c in self.harmony.chords[self.at + 1 :][:8]]

    def was_prepared(self):
        other = self.voice(-1)[:1]
        since = self.notes.onset[other[0]] if len(other) else 0
        earlier = [chord for chord in self.harmony.chords[: self.at] if chord.end > since]
        return not self.belongs() and any(map(self.belongs, earlier))

    def is_held(self):
        return self.notes.onset[self.notes.struck_row[self.row]] < self.chord.onset - 1e-6


# The note in its chord.


@claim("is-degree", "its-degree")
def _(page, degree):
    return page.is_degree(degree)


@claim("degree-and-member")
def _(page, degree, member):
    return page.is_degree(degree) and page.is_member(member)


@claim("member-in-key")
def _(page, member, key):
    return page.is_member(member) and key == page.key


@claim("is-leading-note")
def _(page, key, member):
    return size(page.own, tonic_of(key)) == "minor second" and page.is_member(member)


@claim("dominant-seventh")
def _(page, key):
    seventh = page.member("seventh", page.chord.numeral) == tone(page.own).pitchClass
    return seventh and size(tonic_of(key), page.own) == "perfect fourth"


@claim("in-dominant", "in-leading-chord")
def _(page, kind, member, key):
    above = (page.member("root", page.chord.numeral) - tone(tonic_of(key)).pitchClass) % 12
    return page.is_member(member) and above == (7 if kind == "in-dominant" else 11)


@claim("in-six-four")
def _(page, degree):
    return page.is_degree(degree) and page.belongs() and page.chord.numeral == "Cad64"


@claim("augmented-sixth")
def _(page, root):
    return page.is_heard(root) and size(root, page.own) == "augmented sixth"


@claim("in-augmented-sixth")
def _(page, degree, quality):
    named = page.chord.numeral[:2] == quality.facts["quality"][:2]
    return named and page.belongs() and page.is_degree(degree, degree.facts["key"])


@claim("picardy")
def _(page, key):
    closes = page.chord.onset in [cadence.onset for cadence in page.harmony.cadences]
    return closes and key == page.key and size(tonic_of(key), page.own) == "major third"


@claim("borrowed-chord")
def _(page, key):
    tonic, mode = key.split()
    own = numeral_in_c(page.chord.numeral, page.chord.key).pitches
    inside = all(in_key(named(each), f"C {mode}") for each in own)
    return tonic == tonic_of(page.key) and mode != page.chord.key.mode and inside


@claim("foreign")
def _(page, member, root, key):
    outside = key == page.key and alteration(root, key)
    return page.is_member(member) and page.is_root(root) and outside


@claim("points-on")
def _(page, root):
    return size(root, page.own) == "perfect fourth" and tone(root).pitchClass in page.later_roots()


@claim("makes-dominant")
def _(page, numeral, root):
    fifth = (page.member("root", numeral) - tone(root).pitchClass) % 12 == 7
    return fifth and CLAIMS["points-on"](page, root)


@claim("added")
def _(page, interval, root, numeral):
    heard = page.member("root", numeral) == tone(root).pitchClass and page.is_heard(root)
    return heard and interval == a_size(root, page.own).replace("second", "ninth")


@claim("in-stack")
def _(page, member, quality, notes, members):
    names, table, onset = list(map(plain, members)), page.notes, page.notes.onset[page.row]
    start, end = min(page.chord.onset, onset // 1), max(page.chord.end, onset // 1 + 1)
    near = (table.onset + table.duration >= start) & (table.onset < end)
    return (
        names[("root", "third", "fifth", "seventh").index(member.kind)] == page.own
        and Chord([tone(name).name for name in names]).commonName.removesuffix(" chord") == quality
        and all(letters(*pair) == 2 for pair in pairwise(names))
        and set(names) <= set(map(page.name, np.flatnonzero(near)))
        and notes == "–".join(members)
    )


@claim("respelled-chord")
def _(page, root, meant, key):
    return key == page.key and page.is_root(root) and page.is_root(meant) and root != meant


@claim("respelled-member")
def _(page, meant, written):
    alike = semitones(meant, written) == 0 and meant in map(text_of, page.chord.members)
    return alike and page.is_heard(written) and not page.is_heard(meant)


# Its other name.


@claim("both-defended", "breaks-letters")
def _(page, twin):
    return page.is_twin(twin)


@claim("sounds-as", "twin-as-member")
def _(page, member, twin):
    spelled = page.is_twin(twin) and twin in map(text_of, page.chord.members)
    return spelled and page.is_member(member)


@claim("twin-outside")
def _(page, twin):
    return page.is_twin(twin) and twin not in map(text_of, page.chord.members)


@claim("also-twin")
def _(page, twin):
    return page.is_twin(twin) and page.is_heard(twin)


@claim("twin-degree")
def _(page, twin, degree):
    return page.is_twin(twin) and degree == degree_of(twin, page.key)


@claim("twin-as-sixth")
def _(page, root, twin, goal):
    opens = size(goal, root) == size(twin, goal) == "minor second"
    return page.is_twin(twin) and page.is_heard(root) and opens


@claim("twin-as-seventh")
def _(page, twin, goal):
    sizes = [(size(root, twin), size(root, goal)) for root in map(page.name, page.sounding())]
    return page.is_twin(twin) and ("minor seventh", "perfect fourth") in sizes


@claim("interval-is", "interval-would-be")
def _(page, kind, lower, upper, interval):
    own, other = (lower, upper) if semitones(lower, page.own) == 0 else (upper, lower)
    real = own == page.own if kind == "interval-is" else page.is_twin(own)
    beside = map(page.name, [*page.voice(1)[:3], *page.voice(-1)[:1]])
    return real and (page.is_heard(other) or other in beside) and interval == a_size(lower, upper)


@claim("shares-letter")
def _(page, twin, other):
    return page.is_twin(twin) and twin[0] == other[0] and semitones(twin, other) in (1, 11)


@claim("easier")
def _(page):
    return len(page.own) < 3


@claim("belongs")
def _(page, key):
    return key == page.key and in_key(page.own, key)


@claim("closer")
def _(page, note, key):
    above = size(tonic_of(key), note)
    usual = above.split()[0] in ("major", "minor", "perfect") or above == "augmented fourth"
    same = semitones(note, page.own) == 0 and key == page.key
    return same and (usual or alteration(note, key) == 0)


@claim("twin-closer")
def _(page, twin, key):
    return page.is_twin(twin) and CLAIMS["closer"](page, twin, key)


# The note in its line.


@claim("rises", "falls", "line-rises", "line-falls")
def _(page, way, goal):
    return page.step(1, goal) * way > 0 and letters(page.own, goal) == way % 7


@claim("next-letter")
def _(page, goal):
    return page.step(1, goal) and letters(page.own, goal) in (1, 6)


@claim("passes-up", "passes-down")
def _(page, way, source, goal):
    return page.step(-1, source) * way < 0 < page.step(1, goal) * way


@claim("chromatic-up", "chromatic-down", "semitones-up", "semitones-down")
def _(page, way, source, goal):
    return -page.step(-1, source) == page.step(1, goal) == way


@claim("lower-neighbour", "upper-neighbour")
def _(page, way, centre):
    before, after = (page.notes.midi[page.voice(each)[:1]].tolist() for each in (-1, 1))
    return page.step(1, centre) * way > 0 and before == after


@claim("lower-incomplete", "upper-incomplete")
def _(page, way, centre):
    return page.step(1, centre) * way > 0 and not page.belongs()


@claim("lower-of-two", "upper-of-two")
def _(page, way, centre):
    around = [*page.voice(-1)[:1], *page.voice(1)[:1]]
    leaps = [abs(page.notes.midi[row] - page.notes.midi[page.row]) > 2 for row in around]
    return semitones(*(page.own, centre)[::way]) in (1, 2) and sorted(leaps) == [False, True]


@claim("lower-after", "upper-after")
def _(page, way, centre):
    return page.step(-1, centre) == way


@claim("lower-delayed", "upper-delayed")
def _(page, way, centre):
    notes = page.notes
    delay = notes.onset - notes.onset[page.row]
    later = (delay >= 0) & (delay < 8) & (notes.midi - notes.midi[page.row] == way)
    return centre in map(page.name, np.flatnonzero(later))


@claim("appoggiatura")
def _(page, goal):
    return page.step(1, goal) and not page.belongs()


@claim("grace")
def _(page, goal):
    return page.notes.grace[page.row] and abs(page.step(1, goal)) == 1


@claim("escape")
def _(page, source):
    leap = page.notes.midi[page.voice(1)[0]] - page.notes.midi[page.row]
    return abs(leap) > 2 and leap * page.step(-1, source) > 0


@claim("suspension", "retardation")
def _(page, kind, goal):
    return page.was_prepared() and page.step(1, goal) * (-1 if kind == "suspension" else 1) > 0


@claim("pedal")
def _(page):
    return page.was_prepared()


@claim("held", "repeated")
def _(page, kind):
    return page.was_prepared() and page.is_held() == (kind == "held")


@claim("repeated-as-twin")
def _(page, twin):
    earlier = np.flatnonzero(page.notes.voice[: page.row] == page.notes.voice[page.row])
    return not page.is_held() and page.is_twin(twin) and page.name(earlier[-1]) == twin


@claim("anticipation")
def _(page, member):
    then = page.harmony.chords[page.at + 1]
    return page.is_member(member, then) and page.belongs(then) and not page.belongs()


@claim("next-chord-spells")
def _(page, twin):
    return page.is_twin(twin) and twin in map(text_of, page.harmony.chords[page.at + 1].members)


def is_named_in(sentence, name):
    shown = [fact for _, fact, *_ in Formatter().parse(TEMPLATES[sentence.kind]) if fact]
    return name in [plain(sentence.facts[fact]) for fact in shown]


@claim("letter-below", "letter-above")
def _(page, way, centre, first):
    second = size(*(page.own, centre)[::way]) in ("minor second", "major second")
    return second and is_named_in(first, centre)


@claim("twin-below", "twin-above")
def _(page, way, twin, centre, first):
    return page.is_twin(twin) and letters(twin, centre) == way % 7 and is_named_in(first, centre)


@claim("leads-below", "leads-above")
def _(page, way, goal):
    return page.step(1, goal) == way and letters(page.own, goal) == way % 7


@claim("letter-between")
def _(page, first):
    source, goal = (plain(first.facts[each]) for each in ("source", "goal"))
    return {letters(source, page.own), letters(page.own, goal)} in ({1}, {6})


@claim("follows-rising", "follows-falling")
def _(page, way):
    return size(*(page.own, page.name(page.voice(1)[0]))[::way]) == "minor second"


@claim("twin-rising", "twin-falling")
def _(page, way, twin):
    return (
        page.is_twin(twin) and size(*(twin, page.name(page.voice(1)[0]))[::way]) == "minor second"
    )


@claim("borrowed-note")
def _(page, key):
    lent = not alteration(page.own, key) and alteration(page.own, page.key)
    return tonic_of(key) == tonic_of(page.key) and lent


@claim("semitone-from")
def _(page, source):
    return abs(page.step(-1, source)) == 1


@claim("consonance")
def _(page, interval, other):
    notes, onset = page.notes, page.notes.onset[page.row]
    rows = np.flatnonzero((notes.onset <= onset) & (notes.onset + notes.duration > onset))
    return other in map(page.name, rows) and interval == a_size(other, page.own)


@claim("outside-chord")
def _(page, degree):
    return not page.belongs() and page.is_degree(degree) and in_key(page.own, page.key)


@claim("no-rule")
def _(page):
    return not page.belongs()


@claim("no-key")
def _(page):
    pages = (Page(page.notes, page.spellings, page.harmony, row) for row in range(len(page.notes)))
    return page.notes.duration[[not each.belongs() for each in pages]].sum() > (
        page.notes.duration.sum() / 4
    )


# The note under a chord symbol.


def symbol_over(page, symbol, row=None):
    """As music21 reads its name. It must be the one in force."""
    onset = page.notes.onset[page.row if row is None else row]
    assert symbol.facts["onset"] == max(s.onset for s in page.notes.symbols if s.onset <= onset)
    root, kind = re.fullmatch("(.[♭♯]?)(.*)", symbol.replace("°", "dim")).groups()
    kind = kind.replace("♭", "b").replace("♯", "#")
    return lead_sheet.ChordSymbol(tone(root).name + kind)


def is_in_symbol(name, member, chord):
    if member in ABOVE:
        return semitones(named(chord.root()), name) == ABOVE[member]
    return name == named(chord.root() if member.kind == "root" else getattr(chord, member.kind))


@claim("symbol-member", "tension")
def _(page, kind, member, symbol):
    chord = symbol_over(page, symbol)
    stated = page.own in map(named, chord.pitches)
    return is_in_symbol(page.own, member, chord) and stated == (kind != "tension")


@claim("sounds-in-symbol")
def _(page, member, symbol, twin):
    return page.is_twin(twin) and is_in_symbol(twin, member, symbol_over(page, symbol))


@claim("symbol-bass")
def _(page, symbol):
    return named(symbol_over(page, symbol).bass()) == page.own


@claim("outside-symbol")
def _(page, symbol):
    return tone(page.own).pitchClass not in symbol_over(page, symbol).pitchClasses


@claim("blue-third", "blue-fifth", "blue-seventh")
def _(page, kind, key, symbol):
    blue = {"third": "minor third", "fifth": "diminished fifth", "seventh": "minor seventh"}
    outside = CLAIMS["outside-symbol"](page, symbol) and key == page.key
    return outside and size(tonic_of(key), page.own) == blue[kind.removeprefix("blue-")]


@claim("blue-note")
def _(page):
    return page.key.endswith("blues") and alteration(page.own, page.key) == -1


@claim("approach-below", "approach-above")
def _(page, way, centre, member, symbol):
    chord = symbol_over(page, symbol, page.voice(1)[0])
    return page.step(1, centre) == way and is_in_symbol(centre, member, chord)


@claim("enclosure")
def _(page, one, other, centre, member, symbol):
    rows = [*page.voice(-1)[:1], page.row, *page.voice(1)[:2]]
    at = next(at for at, row in enumerate(rows) if page.name(row) == one)
    first, second, goal = page.notes.midi[rows[at : at + 3]]
    names = list(map(page.name, rows[at + 1 : at + 3])) == [other, centre]
    chord = symbol_over(page, symbol, rows[at + 2])
    return (
        names and -4 <= (first - goal) * (second - goal) < 0 and is_in_symbol(centre, member, chord)
    )


class Phrase:
    """The facts about one stretch of one key. `asked` is the key that was asked about."""

    def __init__(self, notes, spellings, harmony, span, asked):
        self.notes, self.spellings, self.harmony, self.span = notes, spellings, harmony, span
        self.key, self.asked, self.row = key_text(span.key), key_text(asked), 0
        self.chords = [each for each in harmony.chords if span.onset <= each.onset < span.end]
        self.earlier = [each.key for each in harmony.phrases if each.end <= span.onset]
        self.old = key_text(self.earlier[-1]) if self.earlier else None

    def may_cancel(self, name):
        plain_key = f"{tonic_of(self.key)} {self.span.key.mode}"
        return any(alteration(name, key) for key in (self.key, self.old, plain_key) if key)

    def found(self, note):
        """The name of a note that must stand where it is said to."""
        measure = self.chords[0].measure
        if getattr(note, "kind", "") == "placed-note":
            note, measure = plain(note.facts["note"]), note.facts["measure"].facts["measure"]
        onset = self.notes.onset
        rows = (
            (onset >= self.span.onset) & (onset < self.span.end) & (self.notes.measure == measure)
        )
        assert note in map(text_of, self.spellings[rows].tolist())
        return note

    def roots(self, measure=None):
        """In semitones above the tonic."""
        chords = [c for c in self.chords if not measure or c.measure == measure.facts["measure"]]
        return [semitones(tonic_of(self.key), text_of(each.root)) for each in chords]

    def arrives(self, measure, old, key):
        return (measure.facts["measure"], old, key) == (self.chords[0].measure, self.old, self.key)

    def cadences(self):
        inside = [c for c in self.harmony.cadences if self.span.onset <= c.onset < self.span.end]
        return [(each.kind, each.measure) for each in inside if each.key == self.span.key]


@claim("only-label")
def _(phrase, key):
    return key == phrase.asked and CLAIMS["no-key"](phrase)


@claim("other-key", "in-section")
def _(phrase, kind, key, other):
    of_section = other in [key_text(each.key) for each in phrase.harmony.sections]
    return phrase.key == key != other == phrase.asked and of_section == (kind == "in-section")


@claim("opens", "opens-on-tonic")
def _(phrase, kind, key, numeral):
    right = numeral == phrase.chords[0].numeral and (kind == "opens" or phrase.roots()[0] == 0)
    return right and key == phrase.key and not phrase.old


@claim("turns", "returns")
def _(phrase, kind, measure, old, key):
    was_there = phrase.span.key in phrase.earlier
    return phrase.arrives(measure, old, key) and was_there == (kind == "returns")


@claim("written-anew")
def _(phrase, measure, old, key):
    return phrase.arrives(measure, old, key) and semitones(tonic_of(old), tonic_of(key)) == 0


@claim("pivot")
def _(phrase, measure, pivot, old, numeral, key):
    one, other = (
        {(each + tone(text_of(own.tonic)).pitchClass) % 12 for each in read.pitchClasses}
        for text, own in ((pivot, phrase.earlier[-1]), (numeral, phrase.span.key))
        for read in [numeral_in_c(text, own)]
    )
    return phrase.arrives(measure, old, key) and (one <= other or other <= one)


@claim("leads", "leads-anew")
def _(phrase, kind, note):
    name = phrase.found(note)
    new = alteration(name, phrase.old) if kind == "leads-anew" else not phrase.old
    return new and degree_of(name, phrase.key) == "the leading note"


@claim("replaces")
def _(phrase, note, other):
    name = phrase.found(note)
    gone = alteration(other, phrase.key) and in_key(other, phrase.old)
    return other[0] == name[0] and not alteration(name, phrase.key) and gone


@claim("mode-note")
def _(phrase, note, usual, other):
    name, same_tonic = phrase.found(note), tonic_of(usual) == tonic_of(phrase.key)
    own = not alteration(name, phrase.key) and not alteration(other, usual)
    return same_tonic and own and name[0] == other[0] and name != other


@claim("blues-chords")
def _(phrase):
    sevenths = [each for each in phrase.chords if each.quality == "dominant seventh"]
    return {semitones(tonic_of(phrase.key), text_of(each.root)) for each in sevenths} >= {0, 5}


@claim("blues-scale")
def _(phrase, note):
    return size(tonic_of(phrase.key), phrase.found(note)) == "diminished fifth"


@claim("confirms", "suggests")
def _(phrase, kind, cadence, measure):
    name = cadence.facts["cadence"]
    roots = {"half": {7}, "phrygian": {7}, "deceptive": {5, 8, 9}}.get(name, {0})
    there = (name, measure.facts["measure"]) in phrase.cadences() and roots & {
        *phrase.roots(measure)
    }
    return there and ("authentic" in name) == (kind == "confirms")


GIVEN = {"given-" + role.value.replace(" ", "-"): role for role in Role}


@claim(*GIVEN)
def _(page, kind):
    return page.row in page.harmony.overruled_roles and page.harmony.roles[page.row] is GIVEN[kind]


@claim("closes")
def _(phrase, measure):
    return phrase.chords[-1] is phrase.harmony.chords[-1] and phrase.roots(measure)[-1] == 0


@claim("resolves")
def _(phrase, measure, key):
    resolves = (7, 0) in pairwise(phrase.roots()) and 0 in phrase.roots(measure)
    return resolves and key == phrase.key and not phrase.cadences()


@claim("unconfirmed", "passing-key")
def _(phrase):
    return not phrase.cadences()
