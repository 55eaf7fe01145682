import numpy as np
import pytest

from spellwright.networks.harmony_network import LEVELS
from spellwright.theory.keys import Key
from tests import scores
from training.data.corpora import Piece
from training.data.labelling import beat_sheet, cadence_sheet, chord_sheet
from training.data.repertoire import as_chances, model_labels, read_key_changes


def test_a_label_holds_until_the_next():
    labels = read_key_changes("# a comment\nlc1.1 1:Bb 3:bb 4:f#\n")
    assert labels == {"lc1.1": {0: Key(-2, "major"), 2: Key(-2, "minor"), 3: Key(6, "minor")}}
    chances = as_chances(labels["lc1.1"], 5)
    assert chances.argmax(axis=1).tolist() == [10, 10, 19, 15, 15]
    assert (chances.sum(axis=1) == 1).all()


@pytest.mark.parametrize("level", LEVELS)
def test_every_stored_piece_is_labelled_in_order_from_its_first_measure(level):
    labels = model_labels(level)
    assert len(labels) > 1000
    for name, changes in labels.items():
        assert list(changes) == sorted({0, *changes}), name


def test_the_sheets_show_chords_repeats_and_rests(tmp_path):
    music = "F3,A3,C4:4 | F3,A3,C4:4 | E3,G3,Bb3,C4:2 F3,A3:2 | D3,F3,A3:2 r:2"
    score = scores.score(tmp_path, music, fifths=-1)
    signatures = np.array(score.signatures)
    piece = Piece("lc1.1", "lieder", "", score.notes, score.spellings, signatures, None)
    assert chord_sheet(piece).splitlines() == [
        "## lc1.1, 4 measures of 4/4",
        "1 [1b] F|2 %|3 C7/E (F,A)|4 Dm ;",
    ]
    assert beat_sheet(piece).endswith("|3 C7/E'c - F'a -|4 Dm'a - r r")
    assert cadence_sheet(piece, 2).endswith("\n2 [1b 4/4] F:c - - -|3 C7/E:c - F:a -|4 Dm:a - ; ;")
