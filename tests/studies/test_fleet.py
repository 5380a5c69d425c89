from acterm.studies.fleet import SAMPLE
from acterm.tables.calls import COLUMNS


def test_the_help_names_every_column_and_the_sample(cli):
    words = cli("fleet", "--help").words
    assert f"one of: {', '.join(column.name for column in COLUMNS)}." in words
    assert f"or {SAMPLE}." in words.replace("- ", "-")
