from spellwright.spellers.paper.local_keys import weber_distance
from spellwright.theory.keys import KEYS, Key, relative, shifted


def test_the_distance_is_the_shortest_path_between_related_keys():
    for start in KEYS:
        steps, key_set = {start: 0}, {start}
        for count in range(1, 12):
            key_set = {near for key in key_set for near in neighbours(key)} - steps.keys()
            steps |= dict.fromkeys(key_set, count)
        assert all(weber_distance(start, key) == count for key, count in steps.items())
        assert steps.keys() >= set(KEYS)


def neighbours(key):
    parallel = Key(key.tonic, "minor" if key.mode == "major" else "major")
    return shifted(key, 1), shifted(key, -1), relative(key), parallel
