from PySide6.QtGui import QImage

from spellwright.model.findings import Finding, Pitch, Proofreading
from spellwright.model.marks import Mark
from spellwright_gui.model.document import Document
from tests import scores
from tests.gui.user import lines, name_file, texts

REPEATED = "D4 E4 Gb4 G4 | A4 Gb4 Gb4 D4 | A4 B4 C#5 D5 | A4 F#4 E4 C#4 | D4,F#4,A4:4"


def finding(row, written, right):
    return Finding(
        row=row,
        measure=row // 4,
        onset=row,
        staff=0,
        kind="spelling",
        written=written,
        right=right,
        reason="Because.",
    )


def test_a_score_opens_as_written_with_the_right_names_beside_its_mistakes(launch):
    user = launch("context")
    user.open()
    assert user.window.view.source["file"].isChecked()
    assert (user.spelled()[2], user.spelled()[6]) == ("Gb", "Db")
    assert user.view.sheet.marks == {2: Mark.MISTAKE, 6: Mark.MISTAKE}
    assert user.view.sheet.tags == {2: "F♯", 6: "C♯"}
    assert lines(user.workspace.review.table) == [
        ["G♭4", "F♯4", "1", "3", "Part 1"],
        ["D♭5", "C♯5", "2", "3", "Part 1"],
    ]
    user.press("N")
    user.why("G♭ should be F♯.")
    assert [card.alternative.chance > 0.5 for card in user.workspace.inspector.cards[:2]] == [
        False,
        True,
    ]
    user.click(user.workspace.inspector.button)
    user.why("You changed G♭ to F♯.")
    assert user.workspace.review.heading.text() == "1 mistake left"
    user.click_tool(user.window.edit.correct_all)
    assert (user.spelled()[6], user.view.sheet.tags) == ("C#", {})

    user.click_tool(user.window.view.source["estimate"])
    user.press("Ctrl+Z", "Ctrl+Z")
    user.wait()
    assert user.spelled()[2] == "F#"
    assert (user.view.sheet.marks[2], user.view.sheet.tags[2]) == (Mark.WRONG, "G♭")


def test_keeping_a_wrong_note_turns_no_neighbour_red(launch):
    user = launch("context")
    user.open("D4,F#4,A4:4 | D4 Gb4 F#4 A4 | F#4 F#4 E4 C#4 | D4,F#4,A4:4")
    user.click_note(4)
    user.press("F")
    for view in ("Shift+P", "Shift+E"):
        user.press(view)
        user.wait()
        assert user.view.sheet.marks == {4: Mark.CORRECTED}


def test_repeats_are_grouped_and_a_missing_accidental_can_only_be_kept(launch, monkeypatch):
    slips = tuple(finding(row, Pitch(-6, 66), Pitch(6, 66)) for row in (2, 5, 6))
    found = Proofreading(mistakes=slips, doubts=(finding(3, Pitch(1, 67), Pitch(8, 68)),), notes=19)
    monkeypatch.setattr(Document, "proofread", lambda _: found)
    user = launch("context")
    user.open(REPEATED)
    review = user.workspace.review
    assert review.heading.text() == "3 mistakes, 1 doubt"
    assert [line[:3] for line in lines(review.table)] == [
        ["G♭4", "F♯4", "1–2 ×3"],
        ["G4", "G♯4", "1"],
    ]
    assert texts(user.window.status.legend) == [
        "Mistake (3)",
        "Doubt, worth a look (1)",
        "Double-click a numeral to change it. Right-click a note for a cadence, a role or a text.",
    ]
    user.press("N", "E")
    assert user.spelled()[2:7] == ["F#", "G", "A", "F#", "F#"]
    user.why("An accidental may be missing: G♯, not G.")
    assert user.workspace.inspector.button.text() == "Keep G"
    user.press("E")
    assert 3 not in user.session.document.corrections.spellings


def test_the_export_dialog_previews_what_it_will_write(user):
    def look(dialog):
        def previewed():
            user.until(lambda: not dialog.preview.busy)
            return dialog.preview.content

        annotated = previewed()
        assert isinstance(annotated, QImage)
        dialog.annotated.click()
        assert previewed() != annotated
        dialog.format.setCurrentText("CSV table")
        assert "F#4" in previewed()
        dialog.reject()

    user.open()
    with user.answering(look):
        user.press("Ctrl+E")


def test_the_start_page_engraves_its_examples_and_lists_recent_files(launch):
    first = launch()
    first.open()
    first.window.close()
    user = launch()
    welcome = user.window.welcome
    user.until(lambda: all(each.miniature for each in welcome.thumbnails))
    assert all(each.miniature.system.ink().heads for each in welcome.thumbnails)
    user.click(welcome.recent_buttons[0])
    user.wait()
    assert user.window.windowTitle().startswith("homework")


def test_against_a_reference_every_kind_of_mistake_shows(user, tmp_path):
    user.open("D4 E4 F4 G4 | A4 r C#5 D5 | A4 r F#4 E4 | D4,B4:4")
    model = "D4 E4 F#4 G4 | A4 B4 C#5 D5 | A4:2 F#4 E4 | D4:4"
    with user.answering(name_file(scores.write(tmp_path / "key.musicxml", model, fifths=2))):
        user.press("Ctrl+R")
    assert sorted(user.view.sheet.tags.values()) == ["F♯", "extra", "missing", "rhythm"]
    assert "66.66%" in texts(user.workspace.headline)
    for verdict in ("F♮ should be F♯.", "A has the wrong rhythm.", "B is an extra note."):
        user.press("N")
        user.why(verdict)


def test_a_long_list_has_its_words_wherever_it_is_scrolled(user):
    user.open(" | ".join(["D4 E4 Gb4 G4 | A4 B4 C#5 D5 | A4 F#4 E4 D4"] * 40))
    user.choose("View", "Estimate")
    user.wait()
    table = user.workspace.review.table
    table.setFocus()
    user.press("Ctrl+End")
    last = table.model().rowCount() - 1
    assert table.rowAt(0) > 0 and last == 39
    assert [table.model().index(last, at).data() for at in range(3)] == ["F♯4", "G♭4", "118"]
    assert table.model().index(table.rowAt(0), 0).data() == "F♯4"


def test_an_export_is_whole_after_a_line_of_the_list_and_tells_what_was_kept(user):
    user.open(REPEATED)
    user.choose("View", "Estimate")
    user.wait()
    user.press("N", "F")
    user.wait()
    user.click_cell(user.workspace.review.table, 0, 0)
    assert len(user.session.selection.measures(user.session.document.score.notes)) == 2

    def look(dialog):
        assert dialog.request().measures is None
        assert "This includes your 3 kept notes." in texts(dialog)
        dialog.reject()

    with user.answering(look):
        user.choose("File", "Export")


def test_a_mistake_can_be_kept_with_the_mouse(user):
    user.open()
    user.choose("View", "Proofread")
    user.wait()
    user.press("N")
    user.why("G♭ should be F♯.")
    user.click(user.workspace.inspector.keep)
    user.why("You kept G♭.")
    assert user.spelled()[2] == "Gb" and not user.workspace.inspector.keep.isVisible()
