"""A miniature of every training set, in the real folders and formats."""

import csv
import zipfile
from itertools import count

import numpy as np

from spellwright.networks.harmony_network import SECTION
from spellwright.theory.keys import Key
from tests import scores
from training.data.corpora import LEAD_SHEETS, TABLES
from training.data.repertoire import is_held_out_song, model_labels

CHORDS = {
    "I": ("E4 G4 C5 G4", "C3,G3:4"),
    "IV": ("F4 A4 C5 A4", "F3,C4:4"),
    "V": ("D5 B4 G4 B4", "G2,D3:4"),
    "vi": ("C5 B4 A4 E4", "A2,E3:4"),
    "V7/V": ("F#4 A4 C5 A4", "D3,A3:4"),
    "iv": ("F4 Ab4 C5 Ab4", "F3,C4:4"),
    "viio7/vi": ("G#4 B4 D5 F5", "G#2,D3:4"),
}
CONTAINER = '<container><rootfiles><rootfile full-path="score.xml"/></rootfiles></container>'
SYMBOL = "<harmony><root><root-step>C</root-step></root><kind>major</kind></harmony>"
HAYDN = "Haydn,_Franz_Joseph"


class Song:
    """In C major, with a chord a measure."""

    def __init__(self, scratch, seed, chords=tuple(CHORDS)):
        middle = np.random.default_rng(seed).choice(chords, 11).tolist()
        self.numerals = ["I", *middle, "V", "I"]
        hands = [[CHORDS[numeral][hand] for numeral in self.numerals] for hand in (0, 1)]
        hands[0][-1] = "C5:4"
        self.parts = [" | ".join(measures) for measures in hands]
        self.score = scores.score(scratch, *self.parts)

    def write_score(self, path):
        with zipfile.ZipFile(_made(path), "w") as file:
            file.writestr("META-INF/container.xml", CONTAINER)
            file.writestr("score.xml", scores.musicxml(*self.parts))

    def write_analysis(self, path):
        lines = [f"m{n} C: {numeral}" for n, numeral in enumerate(self.numerals, 1)]
        _made(path).write_text("\n".join(lines))

    def write_humdrum(self, path):
        lines = [f"={n}\t={n}\n1{numeral}\t1c" for n, numeral in enumerate(self.numerals, 1)]
        _made(path).write_text("\n".join(["**harm\t**kern", "*C:\t*C:", *lines, "*-\t*-"]))

    def write_table(self, path):
        notes = self.score.notes
        rows = [
            {
                "measure": notes.measure[row],
                "onset": notes.onset[row],
                "position": notes.onset[row] % 4,
                "duration": notes.duration[row],
                "staff": notes.staff[row] + 1,
                "voice": 1,
                "midi": notes.midi[row],
                "fifths": self.score.spellings[row],
                **{"grace": 0, "tied": 0, "signature": 0, "key": "", "time": "4/4"},
            }
            for row in range(len(notes))
        ]
        _write_rows(path, rows)

    def write_symphony(self, folder):
        """For triads alone. Its analyst marks the last cadence a beat early."""
        notes, last = self.score.notes, 4 * len(self.numerals) - 4
        played = np.column_stack([notes.onset, notes.release, notes.midi])
        tables = {
            "note/violin1": played[notes.staff == 0],
            "note/violoncello": played[notes.staff == 1],
            "note/cymbal": [(0, 1, 49)],
            "temporal_attributes/downbeat": [(onset,) for onset in notes.measures.onset],
            "temporal_attributes/time_signature": [(0, 1, 4, 4, 4)],
            "form/cadence": [(last - 4, 3, last + 4, "AC")],
            "form/harmony": [
                (4 * at, 4 * at + 4, "C", "", "M" if numeral.isupper() else "m", 0, numeral)
                for at, numeral in enumerate(self.numerals)
            ],
        }
        for name, rows in tables.items():
            lines = ["heading", *(",".join(map(str, row)) for row in rows)]
            _made(folder / f"annotations/{name}.csv").write_text("\n".join(lines))


def write_miniature(data):
    scratch = _made(data / "scratch" / "song").parent
    songs = (Song(scratch, seed) for seed in count())

    def song(held_out):
        return next(each for each in songs if is_held_out_song(each.score.notes) == held_out)

    in_c = [name for name, keys in model_labels(SECTION).items() if keys == {0: Key(0, "major")}]
    for name, held_out in zip(in_c, (True, False, False), strict=False):
        song(held_out).write_score(data / f"lieder/scores/Lang,_Josephine/_/A/{name[:-2]}.mxl")
    for held_out in (True, False):
        folder = data / f"when-in-rome/Corpus/OpenScore-LiederCorpus/Lang,_Josephine/_/{held_out}"
        analysed = song(held_out)
        analysed.write_score(folder / "score.mxl")
        analysed.write_analysis(folder / "analysis.txt")

    more, one = data / "when-in-rome-more", song(False)
    one.write_score(data / f"quartets/scores/{HAYDN}/String_Quartet,_Op.20_No.1/sq1.mxl")
    one.write_analysis(more / f"analyses-only/Quartets/{HAYDN}/Op20_No1/1/analysis.txt")
    one.write_score(more / "Corpus/Textbooks/Reger,_Max/Modulation/01/score.mxl")
    one.write_analysis(more / "Corpus/Textbooks/Reger,_Max/Modulation/01/analysis.rntxt")
    one.write_analysis(more / "analyses-only/Bach/The_Well-Tempered_Clavier_I/02/analysis.txt")
    lead_sheet = scores.musicxml(one.parts[0]).replace("</attributes>", "</attributes>" + SYMBOL)
    _made(data / LEAD_SHEETS / "musicxml/Tune.musicxml").write_text(lead_sheet)

    plain = Song(scratch, 0, ("I", "IV", "V", "vi"))
    plain.write_humdrum(data / "tavern-variations/kern/piece/phrase_a.krn")
    plain.write_humdrum(data / "polish-piano/kern/piece.krn")
    plain.write_symphony(data / "symphonies/mo1")
    others = {
        "mutopia-keyboard": {"BachJS/BWV847/bwv847a": "BachJS"},
        "chorales-hymns": {"bach/003": "bach"},
        "polish-piano": {"mazurka": "Reger", "waltz": "Elsner"},  # Composers who are held out.
    }
    for name in (*TABLES, LEAD_SHEETS):
        composers = {"piece": "Beethoven", **others.get(name, {})}
        for piece in composers:
            (plain if piece == "piece" else one).write_table(data / name / f"notes/{piece}.tsv")
        index = [{"id": piece, "composer": composer} for piece, composer in composers.items()]
        _write_rows(data / name / "index.tsv", index)
    return data


def _write_rows(path, rows):
    with _made(path).open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter="\t")
        writer.writeheader()
        writer.writerows(rows)


def _made(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    return path
