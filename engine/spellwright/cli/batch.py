"""Doing one job for many files. A bad file is reported, and the rest go on."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import TypeVar

from spellwright.base.errors import SpellwrightError, own_fault
from spellwright.base.languages import Language, speaking, spoken
from spellwright.base.sentences import paragraph, say
from spellwright.musicxml.score import Score
from spellwright.reading.loading import load

Item = TypeVar("Item")
Result = TypeVar("Result")


def complain(message: object, path: Path | None = None) -> None:
    """One line on standard error."""
    where = f"{path}: " if path else ""
    print(" ".join(f"spellwright: {where}{message}".splitlines()), file=sys.stderr)


def warn(warning: str, path: Path) -> None:
    complain(say("warning", "warning: {warning}", warning=warning), path)


@cache
def load_reference(path: Path | None) -> Score | None:
    """Once in each process."""
    try:
        return None if path is None else load(path)
    except SpellwrightError as error:
        unusable = say("bad-reference", "The reference {path} cannot be used.", path=path)
        raise SpellwrightError(paragraph([unusable, *error.args])) from error


def each(
    job: Callable[[Item], Result], items: Sequence[Item], jobs: int
) -> Iterator[tuple[Item, Result | SpellwrightError]]:
    """Each item, in order, with its result or its error."""
    attempt = partial(_attempt, job, spoken())
    workers = min(jobs, len(items), os.cpu_count() or 1)
    if workers <= 1:
        yield from zip(items, map(attempt, items), strict=True)
        return
    # These take a while to import, and most runs have one file.
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from multiprocessing import get_context

    pool = ProcessPoolExecutor(workers, get_context("spawn"))
    try:
        yield from zip(items, pool.map(attempt, items), strict=True)
    except BrokenProcessPool as error:
        raise SpellwrightError(
            say("job-stopped", "A job was stopped, perhaps for lack of memory.")
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def _attempt(
    job: Callable[[Item], Result], language: Language, item: Item
) -> Result | SpellwrightError:
    try:
        with speaking(language):  # Another process starts in English.
            return job(item)
    except SpellwrightError as error:
        return error
    except Exception as error:
        return own_fault(error)
