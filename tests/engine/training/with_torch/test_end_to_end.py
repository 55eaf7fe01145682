"""`python -m training` on a miniature corpus, and the app on the weights that it makes."""

import numpy as np
import pytest

import spellwright
from spellwright.marking.proofreading.suspicion import suspicion
from spellwright.marking.proofreading.written import written_notes
from spellwright.networks import weights
from spellwright.transcription.timing.beats import network
from spellwright.transcription.timing.beats.features import describe
from spellwright_resources import FOLDER
from tests import scores
from tests.engine.training.miniature import write_miniature
from training.__main__ import main
from training.beats.pianist import perform
from training.beats.pieces import counted_notes

SHIPPED = sorted(path.relative_to(FOLDER) for path in FOLDER.glob("*/*.npz"))


def test_every_stage_builds_on_the_new_weights_and_the_app_runs_on_them(tmp_path, monkeypatch):
    data, out, opened, read = write_miniature(tmp_path / "data"), tmp_path / "out", [], weights.read
    monkeypatch.setattr(weights, "read", lambda path: opened.append(path) or read(path))
    main([str(data), "--out", str(out), "--size", "0.0001"])

    assert {path.stem for path in opened} >= {"harmony", "modes", "sides", "notes", "agreement"}
    assert sorted(path.relative_to(out) for path in out.glob("*/*")) == SHIPPED
    for name in SHIPPED:
        new, shipped = read(out / name), read(FOLDER / name)
        assert {k: v.shape for k, v in new.items()} == {k: v.shape for k, v in shipped.items()}
        assert all(np.isfinite(array).all() for array in new.values()), name

    with weights.taken_from(out):
        use_every_network(tmp_path)
    assert set(opened) == {out / name for name in SHIPPED}


def use_every_network(folder):
    tune = "D4 F4 A4 B4 | C5 B4 A4 G4 | F4 E4 D4 C4 | E4 G4 F4 E4 | A4 G4 E4 C4 | D4:4"
    chords = "C4,E4,G4:2 D4,Gb4,A4:2 | B3,D4,G4:2 C4,Eb4,Ab4:2 | B3,F4,G4:2 C4,E4,G4:2"
    for music in (tune, chords):
        score = scores.score(folder, music)
        analysis = spellwright.analyse(score)
        assert (7 * analysis.spellings % 12 == score.notes.midi % 12).all()
        assert np.isfinite([*analysis.confidence, *analysis.key_confidence]).all()

    written = written_notes(score.notes, score.spellings, score.signatures)
    layers = (weights.load(f"proofreading/{name}") for name in ("surroundings", "usage"))
    assert np.isfinite(suspicion(written, *layers).chance).all()

    playing = perform(counted_notes(score.notes), np.random.default_rng(0)).playing
    inputs = network.with_hints(describe(playing), playing.onsets, network.no_hints(playing.onsets))
    assert all(np.isfinite(part).all() for part in network.hear(inputs, network.load_weights()))


@pytest.mark.parametrize("options", [["--size", "0.5"], ["--size", "0", "--out", "out"]])
def test_a_trial_needs_a_size_above_0_and_a_folder_of_its_own(tmp_path, capsys, options):
    with pytest.raises(SystemExit):
        main([str(tmp_path), *options])
    assert "error: --size" in capsys.readouterr().err


def test_a_stage_never_falls_back_on_the_shipped_weights(tmp_path):
    data = write_miniature(tmp_path / "data")
    with pytest.raises(SystemExit, match=r"needs .*harmony\.npz"):
        main([str(data), "--out", str(tmp_path / "out"), "--stages", "sides"])
