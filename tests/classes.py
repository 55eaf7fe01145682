"""Classes as course systems give them."""

import io
import zipfile

from tests import scores

TUNE = "D4 E4 F#4 G4 | A4 B4 C#5 D5 | A4:2 F#4 E4 | D4:4"
RIGHT, ONE_SLIP, TWO_SLIPS = (
    scores.musicxml(TUNE.replace("F#4", "F4", slips), fifths=2).encode() for slips in range(3)
)
"""They get 100%, 91.66% and 83.33%."""


def packed(members, method=zipfile.ZIP_DEFLATED):
    """A member's name may come with the day of January on which it was saved."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for key, data in members.items():
            name, day = key if isinstance(key, tuple) else (key, 1)
            archive.writestr(zipfile.ZipInfo(name, (2026, 1, day, 9, 0, 0)), data, method)
    return buffer.getvalue()


def write_zip(path, members, **options):
    path.write_bytes(packed(members, **options))
    return path


def write_folder(path, members):
    for name, data in members.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).mkdir() if name.endswith("/") else (path / name).write_bytes(data)
    return path


def moodle(name, number, file="homework.musicxml"):
    return f"{name}_{number}_assignsubmission_file/{file}"


def four_parts(chords, numerals=""):
    """One measure in close score. Each chord is named from the soprano down."""
    soprano, alto, tenor, bass = map(
        " ".join, zip(*(c.split(",") for c in chords.split()), strict=True)
    )
    lower = scores.part(f"{tenor} / {bass}", clef="F").split("<note")
    for at, numeral in enumerate(numerals.split(), len(lower) - 4):
        lower[at - 1] += f"<harmony><function>{numeral}</function></harmony>"
    return scores.musicxml(f"{soprano} / {alto}", "<note".join(lower)).encode()


FAULTLESS = "E5,G4,C4,C3 F5,A4,C4,F3 D5,G4,B3,G3 C5,G4,E4,C3"
HARMONY = {
    "Ann.xml": four_parts(FAULTLESS),
    "Ben.xml": four_parts("E5,G4,C4,C3 F5,A4,C4,F3 B4,G4,D4,G3 C5,G4,E4,C3"),
    "Cy.xml": four_parts("G4,E4,C4,C3 A4,F4,C4,F3 B4,G4,D4,G3 C5,G4,E4,C3"),
    "Di.xml": four_parts("r,r,r,C3 r,r,r,F3 r,r,r,G3 r,r,r,C3"),
}
HARMONY["given.xml"] = HARMONY["Di.xml"]
"""Ben and Cy have fifths from IV to V, and Cy octaves too. Di has added nothing to the bass."""
CROWDED = four_parts("G4,E4,C4,C3 C5,A4,F4,F3 B4,G4,D4,G3 C5,G4,E4,C3")
"""On the second chord, the soprano and the tenor each have parallels and an overlap."""
WRONG_NUMERAL = four_parts(FAULTLESS, "I ii V I")
