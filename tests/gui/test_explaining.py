from html import escape

from PySide6.QtCore import QPoint

from spellwright import Key, Settings
from spellwright.model.marks import Mark
from spellwright_gui.model import edits
from spellwright_gui.model.examples import EXAMPLES
from tests.gui.user import lines, texts

LONG = " | ".join(["D4 E4 F#4 G4 | A4 B4 C#5 D5"] * 40)


def test_a_click_on_a_note_says_why_and_the_figures_fold_away(user):
    user.open("D4,F#4,A4:4 | A3,Db4,E4,G4:4 | D4,F#4,A4:4")
    user.click_note(4)
    inspector = user.workspace.inspector
    said = user.why("PSE sum spells it C♯, but the file has D♭.")
    assert "Measure 2, beat 1" in said
    options = user.session.document.analysis.reasons.why_spelling(4).options
    assert options[0].reason not in said
    user.click(inspector.fold)
    assert all(escape(option.reason) in user.why("<table") for option in options)

    names = [card.accessibleName() for card in inspector.cards if card.isVisible()]
    assert names == ["C♯, estimate", "D♭, file"]
    assert inspector.button.text() == "Change to D♭"
    user.take_card(1)
    assert user.spelled()[4] == "Db"
    user.why("You kept D♭.")


def test_the_arrow_keys_reach_notes_and_key_labels(user):
    user.open()
    user.press("Right", "Right", "Right")
    user.why("Measure 1, beat 3")
    user.press("K", "Right")
    user.why("Key of measure 2")
    user.press("Down")
    user.why("Measure 2, beat 1")
    user.press("Shift+Right", "Shift+Right")
    user.why("3 notes selected")


def test_a_click_on_a_label_gives_the_runners_up_and_one_can_be_pinned(user):
    user.open()
    user.click_label(1)
    user.why("Key of measure 2")
    runner_up = user.session.document.analysis.reasons.why_key(1).options[1].choice
    user.take_card(1)
    assert user.session.document.findings.analysis.local_keys[1] == runner_up
    assert user.view.sheet.pinned_measures == {1}


def test_the_strip_and_the_map_go_to_a_measure_and_a_switch_keeps_the_place(user):
    user.open(LONG)
    window, strip, key_map = user.window, user.workspace.strip, user.workspace.key_map
    user.click(strip, strip.span(70).center().toPoint())
    user.until(lambda: user.workspace.score.first_in_view > 30 and not user.view.busy)
    assert user.view.viewport().rect().contains(user.view.label_position(70))

    place = user.workspace.score.first_in_view
    for action in (
        window.analysis.algorithm["ps13b"],
        window.analysis.ordering["lex"],
        window.analysis.published,
    ):
        user.click_tool(action)
    user.choose("Analysis", "Estimate the Signatures")
    user.wait()
    user.until(lambda: not user.view.busy)
    settings = user.session.document.analysis.settings
    assert settings == Settings(
        algorithm="ps13b", ordering="lex", published=True, signatures="estimate"
    )
    assert user.workspace.score.first_in_view == place
    assert user.session.selection.label == 70
    assert {"File’s signature", "Estimated signature"} <= set(texts(user.workspace.headline))

    user.click_tool(window.view.drawer["map"])
    user.click(key_map, QPoint(int(key_map.span(3).center().x()), 40))
    user.why("Key of measure 4")


def test_the_estimate_can_be_shown_without_signatures(user):
    user.open()
    user.choose("Analysis", "Write No Signatures")
    user.wait()
    assert set(user.session.document.shown.signatures) == {0}
    assert user.window.analysis.signatures["none"].isChecked()
    assert "Estimated signature" not in texts(user.workspace.headline)


def test_the_strip_gives_nearer_keys_nearer_hues(user):
    user.open()
    for measure, key in enumerate([Key(2, "major"), Key(3, "major"), Key(-4, "major")]):
        user.session.correct(
            edits.pin_local_key(user.session.document, range(measure, measure + 1), key)
        )
    strip = user.workspace.strip
    middle = int(strip.lane(0).center().y())

    def hues():
        picture = strip.grab().toImage()
        return [picture.pixelColor(int(strip.span(at).left()) + 4, middle).hue() for at in range(3)]

    user.qtbot.waitUntil(lambda: len(set(hues())) == 3)
    home, dominant, remote = hues()
    assert 0 < abs(dominant - home) < 45 < 150 < abs(remote - home)


def test_a_file_in_the_enharmonic_key_is_compared_in_its_own_and_says_so(user):
    user.open("C#4 D#4 E#4 F#4 | G#4 A#4 B#4 C#5 | G#4 E#4 D#4 B#3 | C#4,E#4,G#4:4", fifths=7)
    user.choose("Analysis", "Estimate")
    user.wait()
    assert user.spelled()[0] == "Db"
    assert user.view.sheet.marks == {}
    assert "D♭ major and the file in C♯ major" in user.workspace.remarks.text
    user.press("Shift+F")
    assert user.view.sheet.key_labels[0] == "C♯ major"


def test_the_algorithms_are_compared_and_their_differences_marked(user):
    user.drop(EXAMPLES[1].path)
    user.click_tool(user.window.view.drawer["compare"])
    table = user.workspace.compare.table
    names = [line[0] for line in lines(table)]
    assert names == ["Context", "PSE sum", "PSE lex", "PS13b sum", "PS13b lex"]
    assert all(line[1].endswith("%") and line[3] == "3 flats" for line in lines(table))

    user.click_cell(table, 3, 5)
    assert list(user.view.sheet.marks.values()) == [Mark.DIFFERS] * 2
    assert lines(table)[3][5] == "2 notes"
    assert {tuple(line[:2]) for line in lines(user.workspace.review.table)} == {("F♯4", "G♭4")}

    user.click_cell(table, 3, 0)
    user.wait()
    assert user.window.analysis.algorithm["ps13b"].isChecked()
    assert Mark.DIFFERS not in user.view.sheet.marks.values()


def test_differences_can_be_marked_from_the_menu(user):
    user.drop(EXAMPLES[1].path)
    user.choose("Analysis", "Mark Differences From", "PS13b lex")
    user.wait()
    assert user.workspace.review.heading.text() == "2 differences from PS13b lex"
    user.choose("Analysis", "Stop Comparing")
    assert user.workspace.review.heading.text() == "1 difference from the file"


def test_the_orderings_appear_with_the_algorithms_that_have_them(launch):
    user = launch("context")
    user.open()
    window = user.window
    assert "Ordering" not in texts(user.window.toolbar)
    assert not window.analysis.ordering["lex"].isEnabled()
    user.click_tool(window.analysis.algorithm["ps13b"])
    assert window.view.source["estimate"].isChecked()
    assert "Ordering" in texts(user.window.toolbar)
    user.click_tool(window.analysis.ordering["lex"])
    settings = user.session.document.analysis.settings
    assert (settings.algorithm, settings.ordering) == ("ps13b", "lex")


def test_notes_and_keys_can_be_named_in_german_and_labelled_only_at_changes(user):
    user.open()
    user.choose("View", "Note Names", "German")
    user.choose("View", "Key Labels", "Only at Changes")
    assert user.view.sheet.key_labels == ("D-Dur", None, None, None)
    assert lines(user.workspace.review.table)[0][:2] == ["Fis4", "Ges4"]


def test_double_accidentals_can_be_avoided(user):
    user.open("G#4 A#4 B4 C#5 | D#5 F##4 G#4:2 | D#4,F##4,A#4:4 | G#4,B4,D#5:4", fifths=5)
    assert "F##" in user.spelled()
    user.choose("Analysis", "Avoid Double Accidentals")
    user.wait()
    assert "F##" not in user.spelled()


def test_jazz_scales_are_chosen_beside_the_orderings_and_label_the_measures(launch):
    user = launch("context")
    user.open("D4 F4 A4 B4 | D4,A4:2 C5 B4 | D4 E4 F4 A4 | D4,F4,A4:4", fifths=0)
    assert "Scales" not in texts(user.window.toolbar)
    user.click_tool(user.window.analysis.algorithm["pse"])
    user.click_tool(user.window.analysis.jazz)
    assert user.session.document.analysis.settings == Settings(algorithm="pse", scales="jazz")
    user.until(lambda: user.view.sheet.key_labels[0] == "D Dorian")
    user.open()
    assert user.session.document.settings.scales == "jazz"
