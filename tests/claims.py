"""Checks what a reason says against the page, with music21's theory and none of the engine's.

Each claim is a pattern with a test. A note's name that no pattern covers fails too.
"""

import re
from functools import cache
from itertools import groupby, pairwise

import numpy as np
from music21 import interval, pitch, roman
from music21.chord import Chord

from spellwright.harmony.naming.numerals import roman_text
from spellwright.theory.names import key_name, note_name

PARTS = {
    "N": r"[A-G][♯♭]*(?![a-z♯♭])",
    "K": r"[A-G][♯♭]* (?:major|minor|Dorian|Phrygian|Lydian|Mixolydian)",
    "R": r"(?:an implied )?(?:the Neapolitan chord|[♯♭]?[IVivNCGF][^ ,.:;]*)",
    "M": "root|third|fifth|seventh|lowered sixth|augmented sixth",
    "D": r"tonic|dominant|leading note|(?:doubly )?(?:raised |lowered )?\w+ degree",
    "I": r"(?:doubly |triply )?\w+ \w+",
}
ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh"]
MODES = {"major": 0, "Dorian": 1, "Phrygian": 2, "Lydian": 3, "Mixolydian": 4, "minor": 5}
MAJOR_SCALE = [0, 2, 4, 5, 7, 9, 11]
CLAIMS = []


def claim(pattern):
    full = re.sub(r"<(\w)>", lambda found: f"({PARTS[found[1]]})", pattern)
    return lambda test: CLAIMS.append((re.compile(full), test))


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
    tonic, mode = key.split()
    start = MODES[mode]
    own = MAJOR_SCALE[(start + letters(tonic, name)) % 7] - MAJOR_SCALE[start]
    return (semitones(tonic, name) - own + 6) % 12 - 6


def is_degree(name, degree, key):
    tonic = key.split()[0]
    special = {"tonic": (0, 0), "dominant": (4, 7), "leading note": (6, 11)}
    if degree in special:
        return (letters(tonic, name), semitones(tonic, name)) == special[degree]
    change = (("raised" in degree) - ("lowered" in degree)) * (1 + ("doubly" in degree))
    step = ORDINALS.index(degree.split()[-2])
    return (letters(tonic, name), alteration(name, key)) == (step, change)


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
        self.key = key_name(self.chord.key)

    def name(self, row):
        return note_name(int(self.spellings[row]))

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
        numeral = numeral.removeprefix("an implied ")
        rooted = re.sub("64|6", "", re.sub("65|43|42", "7", chord.numeral))
        assert numeral in (chord.numeral, rooted) or (numeral[:3], chord.numeral[0]) == ("the", "N")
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
        return (found.pitchClass + tone(note_name(chord.key.tonic)).pitchClass) % 12

    def belongs(self, chord=None):
        chord = chord or self.chord
        tonic = tone(note_name(chord.key.tonic)).pitchClass
        classes = numeral_in_c(chord.numeral, chord.key).pitchClasses
        return (tone(self.own).pitchClass - tonic) % 12 in classes


def check(page, text):
    """Returns the patterns that were used."""
    for name in re.findall("([A-G])♮", text):
        assert alteration(name, page.key), f"{name}♮ cancels nothing in: {text}"
    text = text.replace("♮", "")
    rest, used = text, set()
    for pattern, test in CLAIMS:
        for found in pattern.finditer(text):
            assert test(page, *found.groups()), f"“{found[0]}” is untrue in: {text}"
            rest = rest[: found.start()] + " " * len(found[0]) + rest[found.end() :]
            used.add(pattern)
    unchecked = set(re.findall(rf"\b{PARTS['N']}(?! rising| falling)", rest)) - {page.own}
    assert not unchecked, f"Nothing checks {unchecked} in: {text}"
    return used


def is_twin(page, name):
    return name != page.own and semitones(name, page.own) == 0


@claim("<N> is the <D> of <K>")
def _(page, name, degree, key):
    return name == page.own and is_degree(name, degree, key)


@claim("(?:spelled as|a pedal on) the <D> of <K>")
def _(page, degree, key):
    return key == page.key and is_degree(page.own, degree, key)


@claim("<N> would be the <D>[.]")
def _(page, name, degree):
    return is_twin(page, name) and is_degree(name, degree, page.key)


@claim("(?:is|and|as|be) the <M> of <R>(?: in <K>)?")
def _(page, which, numeral, key):
    right = page.member(which, numeral) == tone(page.own).pitchClass
    root = page.member("root", numeral) if "sixth" not in which else None
    heard = root is None or root in page.notes.midi[page.sounding()] % 12
    return right and key in (None, page.key) and (heard or "implied" in numeral)


@claim("anticipation: it sounds (?:the <M>|a note) of <R>(?:, <N>,)? early")
def _(page, which, numeral, name):
    then = page.harmony.chords[page.at + 1]
    right = not which or page.member(which, numeral, then) == tone(page.own).pitchClass
    return right and page.belongs(then) and not page.belongs() and (not name or is_twin(page, name))


@claim(", the (dominant|leading-note chord) of <K>")
def _(page, kind, key):
    above = (page.member("root", page.chord.numeral) - tone(key.split()[0]).pitchClass) % 12
    return above == (7 if kind == "dominant" else 11)


@claim("the seventh of the dominant of <K>")
def _(page, key):
    seventh = page.member("seventh", page.chord.numeral) == tone(page.own).pitchClass
    return seventh and size(key.split()[0], page.own) == "perfect fourth"


@claim("the augmented sixth above <N>")
def _(page, name):
    return page.is_heard(name) and size(name, page.own) == "augmented sixth"


@claim("(?:in|of) the (German|French|Italian) sixth")
def _(page, country):
    return page.belongs() and page.chord.numeral[:2] == country[:2]


@claim("(rises|falls) to <N>")
def _(page, way, name):
    return page.step(1, name) * (1 if way == "rises" else -1) > 0


@claim("<N> to <N> (would be|is) an? <I>")
def _(page, lower, upper, verb, said):
    supposed = any(is_twin(page, name) for name in (lower, upper))
    real = supposed if verb == "would be" else page.own in (lower, upper)
    other = upper if semitones(lower, page.own) == 0 else lower
    near = page.is_heard(other) or other in map(
        page.name, [*page.voice(1)[:3], *page.voice(-1)[:1]]
    )
    return real and near and size(lower, upper).replace("octave", "unison") == said


@claim("<N> to <N> would be an augmented sixth, which opens outwards to <N>")
def _(page, lower, upper, goal):
    return size(goal, lower) == size(upper, goal) == "minor second"


@claim("<N> would make a dominant seventh, which leads to <N>")
def _(page, name, goal):
    roots = [page.name(row) for row in page.sounding()]
    return is_twin(page, name) and any(
        (size(root, name), size(root, goal)) == ("minor seventh", "perfect fourth")
        for root in roots
    )


@claim("(?:from|passes from) <N> (up|down) to <N>")
def _(page, source, way, goal):
    sign = 1 if way == "up" else -1
    return page.step(-1, source) * sign < 0 < page.step(1, goal) * sign


@claim("chromatic passing note from <N> (?:up|down) to <N>")
def _(page, source, goal):
    return abs(page.step(-1, source)) == abs(page.step(1, goal)) == 1


@claim("an? (incomplete )?(lower|upper) neighbour of <N>")
def _(page, incomplete, side, name):
    step = page.step(1, name) * (1 if side == "lower" else -1)
    before = page.notes.midi[page.voice(-1)[:1]].tolist()
    returns = before == page.notes.midi[page.voice(1)[:1]].tolist()
    return step > 0 and (returns or (incomplete and not page.belongs()))


@claim("the (lower|upper) of two neighbours around <N>")
def _(page, side, name):
    around = [*page.voice(-1)[:1], *page.voice(1)[:1]]
    distances = [page.notes.midi[row] - page.notes.midi[page.row] for row in around]
    step = semitones(page.own, name) if side == "lower" else semitones(name, page.own)
    return step in (1, 2) and sorted(abs(each) > 2 for each in distances) == [False, True]


@claim("an appoggiatura to <N>")
def _(page, name):
    return page.step(1, name) and not page.belongs()


@claim("an escape note, a step from <N> before the line leaps back")
def _(page, name):
    leap = page.notes.midi[page.voice(1)[0]] - page.notes.midi[page.row]
    return abs(leap) > 2 and leap * page.step(-1, name) > 0


@claim("it (?:is (?:held|repeated) from an earlier chord|stays while the chords change)")
def _(page):
    notes, other = page.notes, page.voice(-1)[:1]
    since = notes.onset[other[0]] if len(other) else 0
    earlier = [chord for chord in page.harmony.chords[: page.at] if chord.end > since]
    return not page.belongs() and any(map(page.belongs, earlier))


@claim(
    "<N>(?: that soon follows| before it| before the line leaps back)?, "
    "so it takes the letter (below|above)"
)
def _(page, name, side):
    pair = (page.own, name) if side == "below" else (name, page.own)
    return size(*pair) in ("minor second", "major second")


@claim(
    r"<N>(?: before the line leaps back)?\.(?: .*, and)? <N> would take the letter (below|above)"
)
def _(page, name, twin, side):
    return is_twin(page, twin) and letters(name, twin) == (6 if side == "below" else 1)


@claim("It leads to <N>")
def _(page, name):
    return abs(page.step(1, name)) == 1


@claim("it is (held|repeated) from")
def _(page, how):
    struck = page.notes.onset[page.notes.struck_row[page.row]]
    return (struck < page.chord.onset - 1e-6) == (how == "held")


@claim("<N> (?:up|down) to <N>, so it takes the letter between")
def _(page, source, goal):
    return {letters(source, page.own), letters(page.own, goal)} in ({1}, {6})


@claim("an? (lower|upper) neighbour of the <N> before it")
def _(page, side, name):
    return page.step(-1, name) == (1 if side == "lower" else -1)


@claim("an? (lower|upper) neighbour of the <N> that soon follows")
def _(page, side, name):
    notes = page.notes
    delay = notes.onset - notes.onset[page.row]
    later = (delay >= 0) & (delay < 8) & (abs(notes.midi - notes.midi[page.row]) == 1)
    above = semitones(page.own, name) == 1
    return name in map(page.name, np.flatnonzero(later)) and above == (side == "lower")


@claim("<N> (?:would follow|follows) the (rising|falling) line")
def _(page, name, way):
    pair = (name, page.name(page.voice(1)[0]))
    return size(*(pair if way == "rising" else pair[::-1])) == "minor second"


@claim("<N> (?:would be|is) closer to <K>")
def _(page, name, key):
    above = size(key.split()[0], name)
    usual = above.split()[0] in ("major", "minor", "perfect") or above == "augmented fourth"
    return key == page.key and (usual or alteration(name, key) == 0)


@claim("<N> belongs to <K>")
def _(page, name, key):
    return key == page.key and (not alteration(name, key) or is_degree(name, "leading note", key))


@claim("a chord borrowed from <K>")
def _(page, key):
    tonic, mode = key.split()
    own = numeral_in_c(page.chord.numeral, page.chord.key).pitches
    inside = (not alteration(named(each), f"C {mode}") or each.name == "B" for each in own)
    return tonic == page.key.split()[0] and mode != page.chord.key.mode and all(inside)


@claim("is borrowed from <K>")
def _(page, key):
    return key.split()[0] == page.key.split()[0] and not alteration(page.own, key)


@claim("(?:points to the|a dominant seventh of) <N>(?: chord that follows|, and falls)")
def _(page, name):
    later = [note_name(chord.root) for chord in page.harmony.chords[page.at + 1 :][:8]]
    return size(name, page.own) == "perfect fourth" and 0 in [semitones(name, r) for r in later]


@claim("chord on <N> from outside <K>")
def _(page, name, key):
    root = page.member("root", page.chord.numeral) == tone(name).pitchClass
    return root and key == page.key and alteration(name, key)


@claim("is a <I> from the <N> that sounds with it")
def _(page, said, name):
    notes, onset = page.notes, page.notes.onset[page.row]
    rows = np.flatnonzero((notes.onset <= onset) & (notes.onset + notes.duration > onset))
    return name in map(page.name, rows) and size(name, page.own) == said


@claim("The chord’s <N> is written <N> here")
def _(page, member, name):
    sounds_alike = semitones(member, name) == 0 and member in map(note_name, page.chord.members)
    return sounds_alike and page.is_heard(name) and not page.is_heard(member)


@claim("Picardy third: it closes <K> on a major chord")
def _(page, key):
    closes = page.chord.onset in [cadence.onset for cadence in page.harmony.cadences]
    return closes and size(key.split()[0], page.own) == "major third"


@claim("adds a <I> above <N> to <R>")
def _(page, said, name, numeral):
    root = page.member("root", numeral) == tone(name).pitchClass and page.is_heard(name)
    return root and size(name, page.own) == said.replace("ninth", "second")


@claim("The same chord also has it as <N>")
def _(page, name):
    return is_twin(page, name) and page.is_heard(name)


@claim("a semitone from the <N> before it")
def _(page, name):
    return abs(page.step(-1, name)) == 1


@claim("Just before, it is written <N>")
def _(page, name):
    earlier = np.flatnonzero(page.notes.voice[: page.row] == page.notes.voice[page.row])
    return is_twin(page, name) and page.name(earlier[-1]) == name


@claim("(?:rises|falls) to <N>, the next letter")
def _(page, name):
    return letters(page.own, name) in (1, 6)


@claim("a grace note to <N>")
def _(page, name):
    return page.notes.grace[page.row] and abs(page.step(1, name)) == 1


@claim("whole chord is respelled, with <N> for the <N> of <K>")
def _(page, name, strict, key):
    return key == page.key and name != strict and semitones(name, strict) == 0


@claim("the <M> of the ([a-z -]+) chord ([A-G][^ ,.;]+)")
def _(page, which, kind, names):
    names, notes = names.split("–"), page.notes
    stack = Chord([tone(name).name for name in names])
    start = min(page.chord.onset, notes.onset[page.row] // 1)
    end = max(page.chord.end, notes.onset[page.row] // 1 + 1)
    near = (notes.onset + notes.duration >= start) & (notes.onset < end)
    member = ("root", "third", "fifth", "seventh").index(which)
    common = stack.commonName.removesuffix(" triad").removesuffix(" chord")
    in_thirds = all(letters(*pair) == 2 for pair in pairwise(names))
    on_page = set(names) <= set(map(page.name, np.flatnonzero(near)))
    return names[member] == page.own and common == kind and in_thirds and on_page


@claim("<N> would share its letter with <N>")
def _(page, twin, name):
    return is_twin(page, twin) and twin[0] == name[0]


@claim("<N> is easier to read")
def _(page, name):
    return name == page.own and len(name) < 3


@claim("(?:Both \\S+ and |which the chord spells |; )<N>(?: can| would be|\\.)")
def _(page, name):
    return is_twin(page, name)


@claim("<N> would break the run of letters")
def _(page, name):
    return is_twin(page, name)


@claim("<N> is no note of that chord")
def _(page, name):
    return is_twin(page, name) and name not in map(note_name, page.chord.members)


@claim("is outside the chord|No rule")
def _(page):
    return not page.belongs()


def check_key(notes, spellings, harmony, span, text):
    """Measures are numbered from 0. Returns how many claims were checked."""
    text = text.replace("♮", "").replace("the pickup", "measure 0")
    key, first = key_name(span.key), next(c for c in harmony.chords if c.onset == span.onset)
    tonic, inside = key.split()[0], (notes.onset >= span.onset) & (notes.onset < span.end)
    left = next((each.key for each in harmony.phrases if each.end == span.onset), None)
    name, count = PARTS["N"], 0
    for note, measure, what in re.findall(rf"and ({name})(?: in measure (\d+))? (.*?)\.", text):
        rows = inside & (notes.measure == int(measure or first.measure))
        assert note in map(note_name, spellings[rows].tolist()), text
        if what.startswith("replaces"):
            old = what.split()[1]
            assert old[0] == note[0] and not alteration(note, key) and alteration(old, key), text
        else:
            assert is_degree(note, "leading note", key), text
            assert left is None or alteration(note, key_name(left)), text
        count += 1
    for old, new in re.findall(r"(\S+) of \S+ \w+ becomes (\S+) of", text):
        sounds = [
            {(each + tone(key_name(own).split()[0]).pitchClass) % 12 for each in read.pitchClasses}
            for own, read in (
                (left, numeral_in_c(old, left)),
                (span.key, numeral_in_c(new, span.key)),
            )
        ]
        assert sounds[0] <= sounds[1] or sounds[1] <= sounds[0], text
        count += 1
    for kind, measure in re.findall(r"(authentic|half) cadence in measure (\d+)", text):
        roots = [note_name(c.root) for c in harmony.chords if c.measure == int(measure)]
        assert (0 if kind == "authentic" else 7) in [semitones(tonic, root) for root in roots], text
        count += 1
    return count
