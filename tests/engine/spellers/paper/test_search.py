"""The search against brute force, which follows the paper's state of seven letters."""

import itertools
import random

import numpy as np
import pytest

from spellwright.spellers.paper import search
from spellwright.spellers.paper.costs import chromatic_spelling, first_cost_model, second_cost_model
from spellwright.spellers.paper.lower_bounds import LowerBounds
from spellwright.spellers.paper.search import Cells, cheapest_costs, cheapest_spellings
from spellwright.spellers.paper.staff_measures import SPELLINGS, read_staff_measures
from spellwright.theory import pitch
from spellwright.theory.keys import KEYS, Key, key_of
from tests.engine.spellers.paper import music


def ignore(_share):
    pass


def chords_of(notes):
    def chord(row):
        return -1 - row if notes.grace[row] else notes.onset[row]

    return [list(rows) for _, rows in itertools.groupby(range(len(notes)), chord)]


def price(chords, spellings, cost_model):
    state = {pitch.letter(s): s for s in range(cost_model.signature - 1, cost_model.signature + 6)}
    cost = np.zeros(len(cost_model.always), dtype=int)
    for chord in chords:
        for spelling in {spellings[row] for row in chord}:
            cost += cost_model.always[:, SPELLINGS.index(spelling)]
            if state[pitch.letter(spelling)] != spelling:
                cost += cost_model.counted[:, SPELLINGS.index(spelling)]
        state |= {pitch.letter(spellings[row]): spellings[row] for row in chord}
    return tuple(cost)


def every_spelling(notes, chords, pins, cost_model):
    name_of = {row: (n, notes.midi[row] % 12) for n, chord in enumerate(chords) for row in chord}
    scale = cost_model.scale_of
    choices = {
        name: [chromatic_spelling(scale, name[1])] if scale else pitch.candidates(name[1])
        for name in name_of.values()
    }
    choices |= {name_of[row]: [spelling] for row, spelling in pins.items()}
    for chosen in itertools.product(*choices.values()):
        named = dict(zip(choices, chosen, strict=True))
        yield [named[name_of[row]] for row in range(len(notes))]


def random_staff_measure(rng):
    # A few neighbouring pitch classes, so that they compete for letters and come back.
    lowest, span, beats = rng.randrange(48, 60), rng.choice([3, 4, 6]), rng.choice([2, 3, 20])
    rows = [
        (0, rng.randrange(beats), rng.random() < 0.15, midi, 0, False)
        for midi in (lowest + rng.randrange(span) + rng.choice([0, 12]) for _ in range(7))
    ]
    return music.table(rows[: rng.randint(1, 7)] if rng.random() < 0.3 else rows)


@pytest.mark.parametrize("seed", range(100))
def test_the_search_finds_what_brute_force_finds(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(search, "_CROWDED", 1)
    rng = random.Random(seed)
    notes = random_staff_measure(rng)
    row = rng.randrange(len(notes))
    pins = {row: rng.choice(pitch.candidates(int(notes.midi[row])))} if seed % 3 == 0 else {}
    key, local = key_of(rng.randint(-10, 10), rng.choice(["major", "minor"])), rng.choice(KEYS)
    staff_measures, chords = (
        read_staff_measures(notes, np.arange(len(notes)), pins),
        chords_of(notes),
    )
    for cost_model in [
        first_cost_model(key, None),
        first_cost_model(key, key),
        second_cost_model(key, local, rng.choice(["sum", "lex"]), None),
    ]:
        cells = Cells(staff_measures.distinct, [cost_model], np.array([0]), np.array([0]))
        allowed = list(every_spelling(notes, chords, pins, cost_model))
        least = min(price(chords, spellings, cost_model) for spellings in allowed)
        path = cheapest_spellings(cells, ignore)[0]
        found = [path[step] for step in staff_measures.step]
        assert tuple(cheapest_costs(cells, ignore)[0]) == least
        assert found in allowed
        assert price(chords, found, cost_model) == least


def test_a_cell_does_not_depend_on_its_company(monkeypatch):
    notes = music.random_notes(random.Random(1), 150, measures=5)
    staff_measures = read_staff_measures(notes, np.arange(len(notes)), {}).distinct
    cost_models = [first_cost_model(key, None) for key in KEYS[::5]]
    cells = Cells(
        staff_measures,
        cost_models,
        *np.divmod(np.arange(len(staff_measures) * len(cost_models)), len(cost_models)),
    )
    costs, paths = cheapest_costs(cells, ignore), cheapest_spellings(cells, ignore)
    monkeypatch.setattr(search, "_MOST_STATES", 8)
    assert np.array_equal(cheapest_costs(cells, ignore), costs)
    assert cheapest_spellings(cells, ignore) == paths


@pytest.mark.parametrize("seed", range(12))
def test_the_bounds_change_no_cost_of_a_longer_staff_measure(seed, monkeypatch):
    rng = random.Random(seed)
    beats = rng.choice([8, 20, 200])
    rows = [(0, rng.randrange(beats), False, rng.randrange(48, 80), 0, False) for _ in range(36)]
    notes = music.table(rows)
    pins = {
        row: rng.choice(pitch.candidates(int(notes.midi[row]))) for row in range(0, 36, seed + 2)
    }
    staff_measures = read_staff_measures(notes, np.arange(len(notes)), pins).distinct
    key, local = rng.sample(KEYS, 2)
    for cost_models in [
        [first_cost_model(key, None), first_cost_model(local, None)],
        [second_cost_model(key, local, "sum", None), second_cost_model(local, key, "sum", None)],
    ]:
        cells = Cells(staff_measures, cost_models, np.array([0, 0]), np.array([0, 1]))
        monkeypatch.setattr(search, "_CROWDED", 10**9)
        unguided = cheapest_costs(cells, ignore)
        monkeypatch.setattr(search, "_CROWDED", 1)
        assert np.array_equal(cheapest_costs(cells, ignore), unguided)


def test_the_bounds_count_past_a_byte():
    notes = music.notes("F#4 F4 " * 300)
    staff_measure = read_staff_measures(
        notes, np.arange(600), {row: -1 if row % 2 else 6 for row in range(600)}
    )
    cost_model = first_cost_model(Key(0, "major"), None)
    bounds = LowerBounds(staff_measure.distinct[0], [cost_model], lambda: None)
    naturals = np.array([sum(1 << SPELLINGS.index(s) for s in range(-1, 6))])
    assert bounds.least(np.array([0]), naturals, naturals) == 300


def test_costs_too_large_for_64_bits_stay_exact():
    notes = music.notes("C4 C#4 " * 2000)
    staff_measures = read_staff_measures(
        notes, np.arange(len(notes)), dict.fromkeys(range(1, 4000, 2), 7)
    )
    cost_model = second_cost_model(Key(-1, "major"), Key(-1, "major"), "lex", Key(-1, "major"))
    cells = Cells(staff_measures.distinct, [cost_model], np.array([0]), np.array([0]))
    assert cheapest_costs(cells, ignore).tolist() == [[2000, 2000, 2000, 2000, 0]]


@pytest.mark.parametrize("longest", [2000, 10**6], ids=["64 bits", "more"])
def test_huge_packed_costs_choose_the_same_spellings(longest, monkeypatch):
    notes = music.random_notes(random.Random(2), 40, measures=1)
    staff_measures = read_staff_measures(notes, np.arange(len(notes)), {}).distinct
    cost_model = second_cost_model(Key(6, "major"), Key(-1, "minor"), "lex", None)
    cells = Cells(staff_measures, [cost_model], np.array([0]), np.array([0]))
    usual, prices = cheapest_spellings(cells, ignore), search.Prices
    monkeypatch.setattr(search, "Prices", lambda cost_models, _: prices(cost_models, longest))
    assert cheapest_spellings(cells, ignore) == usual
