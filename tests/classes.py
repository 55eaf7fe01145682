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
