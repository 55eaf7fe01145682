import json

import pytest

from spellwright_gui.model.preferences import (
    MOST_RECENT,
    Preferences,
    read_preferences,
    write_preferences,
)


@pytest.mark.parametrize("junk", [b"", b"\xff\x00", b"[1]", b"[" * 9999, b'{"theme": "dark"}'])
def test_junk_gives_the_defaults(tmp_path, junk):
    (tmp_path / "p.json").write_bytes(junk)
    assert read_preferences(tmp_path / "p.json") == Preferences()


def test_one_bad_value_spoils_no_other_and_unknown_ones_are_kept(tmp_path):
    path = tmp_path / "p.json"
    stored = {"format": 1, "theme": ["dark"], "recent": [3], "naming": "german", "later": 7}
    path.write_text(json.dumps(stored))
    preferences = read_preferences(path)
    assert preferences == Preferences(naming="german")
    preferences.paper = "letter"
    write_preferences(preferences, path)
    assert read_preferences(path) == preferences
    assert json.loads(path.read_text())["later"] == 7


def test_an_unwritable_folder_is_only_logged(tmp_path, caplog):
    (tmp_path / "file").touch()
    write_preferences(Preferences(), tmp_path / "file" / "p.json")
    assert "not saved" in caplog.text


def test_recent_files_are_latest_first_and_few(tmp_path):
    preferences = Preferences()
    for name in [*range(20), 15]:
        preferences.remember(tmp_path / str(name))
    assert preferences.recent[:2] == [str(tmp_path / "15"), str(tmp_path / "19")]
    assert len(set(preferences.recent)) == len(preferences.recent) == MOST_RECENT
