import gc
import json
import weakref
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from spellwright.model.settings import Settings
from spellwright.networks import harmony_network
from spellwright.spellers import context
from spellwright.spellers.context import note_network, sides
from spellwright.spellers.task import Task
from spellwright.theory import pitch
from spellwright.theory.keys import KEYS, number_of
from tests import scores
from tests.engine.spellers.context.music import joined, phrase, spell


def name(midi):
    return pitch.ascii_name(pitch.plainest_first(midi)[0], midi)


def random_music(seed, measures=12):
    random = np.random.default_rng(seed)

    def event():
        notes = ",".join(map(name, set(random.integers(36, 90, random.integers(1, 5)).tolist())))
        return random.choice([notes, "r", f"g{name(70)} {notes}", f"{notes}:0.5"])

    return joined(*(" ".join(event() for _ in range(4)) for _ in range(measures)))


ODD_MUSIC = {
    "one note": "F#4",
    "empty measures": "r:4 | r:4 | Bb4:4 | r:4 | r:4",
    "only grace notes": "gC#4 gD4 | gEb4",
    "a long tie": "F#4:4~ | ~F#4:4~ | ~Gb4:4",
    "300 chromatic notes": " ".join(f"{name(40 + i % 50)}:0.25" for i in range(300)),
    "clusters": joined(*[",".join(map(name, range(60, 72))) + ":4"] * 3),
    **{f"random {seed}": random_music(seed) for seed in range(4)},
}


def assert_sound(notes, analysis):
    spellings, measures = analysis.spellings, len(notes.measures)
    for found in (spellings, analysis.runners_up):
        assert (7 * found % 12 == notes.midi % 12).all()
        assert ((found >= pitch.FLATTEST) & (found <= pitch.SHARPEST)).all()
    assert (spellings == spellings[notes.struck_row]).all()
    assert (spellings != analysis.runners_up).all()
    for chances in (analysis.confidence, analysis.key_confidence, analysis.key_fit):
        assert ((chances >= 0) & (chances <= 1)).all()
    assert analysis.key in KEYS
    assert len(analysis.signatures) == measures and max(map(abs, analysis.signatures)) <= 7
    winners = [number_of(key) for key in analysis.local_keys]
    assert winners == analysis.key_fit.argmax(axis=1).tolist()
    assert all(number_of(k) != w for k, w in zip(analysis.key_runners_up, winners, strict=True))
    # JSON refuses NumPy's integers.
    json.dumps([analysis.signatures, [k.tonic for k in (analysis.key, *analysis.local_keys)]])

    for row in range(0, len(notes), 7):
        options = analysis.reasons.why_spelling(row).options
        assert [o.choice for o in options[:2]] == [spellings[row], analysis.runners_up[row]]
    for measure in range(measures):
        first, second, *_ = analysis.reasons.why_key(measure).options
        assert first.choice == analysis.local_keys[measure]
        assert second.choice == analysis.key_runners_up[measure]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("music", ODD_MUSIC)
def test_any_music_gets_a_whole_analysis(tmp_path, music):
    score = scores.score(tmp_path, ODD_MUSIC[music])
    for written in (None, score.signatures, (-7,) * len(score.signatures)):
        assert_sound(score.notes, spell(score, written))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(6))
def test_any_pins_hold(tmp_path, seed):
    score, random = scores.score(tmp_path, random_music(seed)), np.random.default_rng(seed)
    rows = random.integers(len(score.notes), size=8).tolist()
    spellings = {row: int(random.choice(pitch.candidates(score.notes.midi[row]))) for row in rows}
    local_keys = {measure: random.choice(KEYS) for measure in random.integers(12, size=4).tolist()}
    key = random.choice(KEYS)
    signatures = tuple(random.integers(-7, 8, 12).tolist()) if seed % 2 else None
    analysis = spell(score, signatures, spellings=spellings, local_keys=local_keys, key=key)
    assert_sound(score.notes, analysis)
    assert {row: analysis.spellings[row] for row in spellings} == spellings
    assert {measure: analysis.local_keys[measure] for measure in local_keys} == local_keys
    assert analysis.key == key


@pytest.mark.parametrize("seed", range(4))
def test_octave_voices_and_staves_make_no_difference(tmp_path, seed):
    score = scores.score(tmp_path, random_music(seed))
    rows = np.arange(len(score.notes))
    moved = replace(score.notes, midi=score.notes.midi - 12, voice=rows % 3, staff=rows % 2)
    here, there = spell(score), spell(replace(score, notes=moved))
    assert here.spellings.tolist() == there.spellings.tolist()
    assert here.confidence == pytest.approx(there.confidence, abs=1e-4)


def test_working_in_chunks_changes_nothing(tmp_path, monkeypatch):
    music = joined(*[phrase(4)] * 5, random_music(1, 20), *[phrase(-4)] * 5)
    whole = spell(scores.score(tmp_path, music))
    monkeypatch.setattr(harmony_network, "_CHUNK", 7)
    monkeypatch.setattr(harmony_network, "_BLOCK", 5)
    monkeypatch.setattr(sides, "_BLOCK", 9)
    monkeypatch.setattr(note_network, "_CHUNK", 50)
    chunked = spell(scores.score(tmp_path, music))
    assert chunked.spellings.tolist() == whole.spellings.tolist()
    assert chunked.signatures == whole.signatures
    assert chunked.confidence == pytest.approx(whole.confidence, abs=1e-3)


def test_progress_rises_and_can_cancel_at_any_point(tmp_path):
    music, shares = random_music(0), []
    whole = context.spell(
        Task(scores.score(tmp_path, music).notes, Settings(), progress=shares.append)
    )
    assert all(a <= b for a, b in pairwise(shares)) and shares[-1] == 1

    for limit in (0.1, 0.4, 0.9):
        score = scores.score(tmp_path, music)

        def cancel(share, limit=limit):
            if share > limit:
                raise InterruptedError

        with pytest.raises(InterruptedError):
            context.spell(Task(score.notes, Settings(), progress=cancel))
        assert spell(score).spellings.tolist() == whole.spellings.tolist()


def test_a_closed_score_is_not_kept_alive(tmp_path):
    score = scores.score(tmp_path, phrase(0))
    spell(score)
    notes = weakref.ref(score.notes)
    del score
    gc.collect()
    assert notes() is None
