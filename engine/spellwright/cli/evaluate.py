"""`spellwright evaluate`."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from tqdm import tqdm

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import number, say, say_count
from spellwright.cli import arguments as flags
from spellwright.cli.batch import complain, each, load_reference
from spellwright.marking.accuracy import percent
from spellwright.marking.evaluation import Evaluation, evaluate
from spellwright.model.corrections import Corrections
from spellwright.reading.loading import SCORE_SUFFIXES, SUFFIXES, load
from spellwright.spellers.analysing import analyse

_WIDTHS = (8, 7, 6, 7, 9, 20, 0)


def run(arguments: Namespace) -> int:
    suffixes = SUFFIXES if load_reference(arguments.reference) else SCORE_SUFFIXES
    paths = [file for path in arguments.paths for file in _scores(path, suffixes)]
    results = each(partial(_evaluate, arguments), paths, arguments.jobs)
    done: list[Evaluation] = []
    # The bar shows only on a terminal, so that a redirected standard error holds just errors.
    for path, result in tqdm(
        results, total=len(paths), unit=_headings()[-1], leave=False, disable=None
    ):
        with tqdm.external_write_mode(sys.stdout):
            if isinstance(result, SpellwrightError):
                complain(result, path)
                continue
            if not done:
                print(_line(*_headings()))
            done.append(result)
            print(_piece_line(path, result), flush=True)
    if done:
        print(_total_line(done))
    return int(len(done) < len(paths))


def _headings() -> tuple[str, ...]:
    return (
        say("accuracy-column", "spelling"), say("accuracy-column", "notes"),
        say("accuracy-column", "wrong"), say("accuracy-column", "written"),
        say("accuracy-column", "signature"), "Krumhansl-Schmuckler",
        say("accuracy-column", "piece"),
    )  # fmt: skip


def _line(*cells: object) -> str:
    widths = [width and max(width, len(n)) for width, n in zip(_WIDTHS, _headings(), strict=True)]
    return "  ".join(str(cell).rjust(width) for cell, width in zip(cells, widths, strict=True))


def _scores(path: Path, suffixes: Sequence[str]) -> list[Path]:
    if not path.is_dir():
        return [path]
    found = sorted(
        file
        for file in path.rglob("[!.]*")
        if file.suffix.lower() in suffixes and not file.is_dir()
    )
    if not found:
        raise SpellwrightError(
            say("no-written-scores", "The folder {folder} holds no written scores.", folder=path)
        )
    return found


def _evaluate(arguments: Namespace, path: Path) -> Evaluation:
    score = load(path, flags.midi_options(arguments), piece=arguments.piece)
    # Corrections saved in the file would give the answer away.
    analysis = analyse(score, flags.settings(arguments), Corrections())
    return evaluate(score, analysis, load_reference(arguments.reference))


def _piece_line(path: Path, piece: Evaluation) -> str:
    unmatched = say_count(
        "unmatched",
        "{path} ({count} note unmatched)",
        "{path} ({count} notes unmatched)",
        piece.unmatched,
        path=path,
    )
    return _line(
        *_spelling([piece]),
        _signatures([piece.written]),
        _signatures(piece.estimated),
        _signatures(piece.krumhansl),
        unmatched if piece.unmatched else path,
    )


def _total_line(pieces: Sequence[Evaluation]) -> str:
    return _line(
        *_spelling(pieces),
        "",
        number(percent(piece.tally(piece.estimated) for piece in pieces), ".1f") + "%",
        number(percent(piece.tally(piece.krumhansl) for piece in pieces), ".1f") + "%",
        say("total", "total of {pieces}", pieces=len(pieces)),
    )


def _spelling(pieces: Sequence[Evaluation]) -> tuple[str, int, int]:
    total = sum(piece.spelling.total for piece in pieces)
    right = sum(piece.spelling.right for piece in pieces)
    return number(percent([(right, total)]), ".2f") + "%", total, total - right


def _signatures(signatures: Sequence[int]) -> str:
    return " ".join(f"{abs(s)}{'#' if s > 0 else 'b'}" if s else "0" for s in signatures)
