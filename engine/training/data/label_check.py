"""Count the model-labelled keys, and compare them with the analysts' where both exist.

python -m training.data.label_check DATA
"""

import argparse
from pathlib import Path

import numpy as np

from spellwright.networks.arrays import Float32s
from spellwright.networks.key_network import PASSING, SECTION
from training.data import model_labels
from training.data.works import read_works


def print_counts(title: str, keys: list[Float32s]) -> None:
    labels = [each.argmax(axis=1) for each in keys if each.any()]
    measures = sum(map(len, labels))
    changes = sum(np.count_nonzero(np.diff(each)) for each in labels)
    print(f"{title}: {len(labels):,} works, {measures:,} measures", end=", ")
    print(f"{100 * changes / measures:.1f} changes in 100")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of unpacked corpora")
    works = read_works(parser.parse_args().data)
    for title, level in (("passing", PASSING), ("established", SECTION)):
        print_counts(title, [work.keys[:, level] for work in works if not work.analysed])

    labels = model_labels.read_labels(model_labels.FILES[PASSING].read_text(encoding="utf-8"))
    both = [work for work in works if work.analysed and work.name in labels]
    analysed = np.concatenate([work.keys[:, PASSING] for work in both])
    made = np.concatenate([model_labels.as_chances(labels[w.name], len(w.keys)) for w in both])
    share = (analysed * made).sum() / analysed.sum()
    print(
        f"passing, as analysed: {share:.1%} of {analysed.sum():,.0f} measures in {len(both)} songs"
    )


if __name__ == "__main__":
    main()
