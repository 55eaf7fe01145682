import numpy as np
import pytest

from tests.engine.training.miniature import write_miniature
from training.data import cadences
from training.data.cadences import labelled_cadences, model_labelled_lines, read_line
from training.data.corpora import Corpora
from training.data.symphonies import read_symphonies


@pytest.fixture(scope="module")
def corpora(tmp_path_factory):
    return Corpora(write_miniature(tmp_path_factory.mktemp("data")))


def labelled(corpora, monkeypatch, *lines):
    monkeypatch.setattr(cadences, "model_labelled_lines", lambda: list(map(read_line, lines)))
    return {piece.name: piece for piece in labelled_cadences(corpora)}


def test_a_symphony_is_read_in_step_and_without_its_cymbals(corpora):
    (movement,) = read_symphonies(corpora)
    assert len(movement.labels) == len(movement.notes.measures) == 14
    assert movement.chord_tones().mean() > 0.9
    assert set(movement.notes.staff) == {0, 1}


def test_a_symphonys_cadence_falls_where_its_last_chord_arrives(corpora, monkeypatch):
    assert labelled(corpora, monkeypatch)["mo1"].cadences == [(52, "AC")]


def test_the_lines_of_a_piece_are_joined_and_other_pieces_left_out(corpora, monkeypatch):
    pieces = labelled(
        corpora,
        monkeypatch,
        "polish-piano waltz 9-14 10.2.5:DC 14:PAC",
        "polish-piano waltz 1-4 4.3:HC",
        "quartets sq1.1 1-14",
        "when-in-rome Lang,_Josephine/_/True.1 1-14 14:IAC",
    )
    assert set(pieces) == {"mo1", "waltz", "sq1.1", "Lang,_Josephine/_/True.1"}
    assert pieces["waltz"].cadences == [(14, "HC"), (37.5, "DC"), (52, "PAC")]
    assert pieces["waltz"].covers(np.array([15, 16, 31, 32])).tolist() == [True, False, False, True]


@pytest.mark.parametrize("word", ["9:PAC", "4:XC", "4"])
def test_a_cadence_of_no_kind_or_beyond_what_was_read_is_refused(word):
    with pytest.raises(ValueError, match="is no cadence within 1-8"):
        read_line(f"quartets sq1.1 1-8 {word}")


def test_no_stored_measure_is_labelled_twice():
    read = [(*line[:2], measure) for line in model_labelled_lines() for measure in line.measures]
    assert len(read) == len(set(read))


def test_the_stored_labels_name_only_training_sets_and_pass_over_missing_pieces(corpora):
    assert "mo1" in {piece.name for piece in labelled_cadences(corpora)}
