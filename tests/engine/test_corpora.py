"""The public test suites, where they are at hand."""

from benchmarks.files import check_file
from tests.schema import musicxml_schema


def test_the_musicxml_suite_exports_valid_and_intact(corpus, tmp_path):
    schema = musicxml_schema(corpus("musicxml") / "schema")
    paths = sorted((corpus("musicxml") / "test-suite" / "xmlFiles").glob("*.*[mx]l"))
    refused = {
        path.name: message for path in paths if (message := check_file(path, schema, tmp_path))
    }
    assert len(paths) > 100
    assert all("no pitched" in text or name.startswith("32ad") for name, text in refused.items())
