import shutil

import pytest

from tests.engine.training.miniature import write_miniature
from training.data.corpora import Corpora
from training.data.repertoire import labelled_pieces
from training.harmony.sources import read_analysed

MEASURING_SETS = [
    *("asap-paper", "asap-dev", "dcml-dev", "chorales-dev", "jazz-dev", "performances-dev"),
    *("figured-bass", "textbook-examples", "fux"),
]


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return write_miniature(tmp_path_factory.mktemp("data"))


@pytest.mark.parametrize("name", MEASURING_SETS)
def test_a_measuring_set_is_refused_though_it_could_be_read(data, name):
    shutil.copytree(data / "openewld", data / name)
    corpora = Corpora(data)
    assert corpora.tables("openewld") and corpora.scores("openewld")
    for read in (corpora.tables, corpora.scores, corpora.folder):
        with pytest.raises(SystemExit, match=f"{name} is not a training set"):
            read(name)


def test_a_missing_set_is_named(tmp_path):
    with pytest.raises(SystemExit, match="lieder is not in"):
        Corpora(tmp_path).scores("lieder")


def test_a_slice_is_spread_over_its_set_and_never_taken_for_the_whole(data, tmp_path):
    folder = tmp_path / "openewld" / "musicxml"
    folder.mkdir(parents=True)
    for number in range(40):
        shutil.copy(data / "openewld/musicxml/Tune.musicxml", folder / f"{number:02}.musicxml")
    half = Corpora(tmp_path, 0.5).scores("openewld")
    assert [piece.name for piece in half] == [f"musicxml/{n:02}.musicxml" for n in range(0, 40, 2)]
    assert len(Corpora(tmp_path).scores("openewld")) == 40


def test_every_kind_of_analysis_is_read_in_step_with_its_notes(data):
    pieces = read_analysed(Corpora(data), labelled_pieces(Corpora(data)))
    with_chords = {"songs", "textbook", "classical", "variations"}
    assert {piece.source for piece in pieces} >= {*with_chords, "chorales", "tunes"}
    assert all(piece.chord_tones().mean() > 0.9 for piece in pieces if piece.source in with_chords)
