import pytest

from railbalance.data.errors import InputError
from railbalance.data.reading import read_book

from .oversized import SCHEMA, formatted_rows, plain, readable, refused, xlsx

READABLE, REFUSED = readable(empty_rows=20_000), refused(megabytes=33)


@pytest.mark.parametrize("name", READABLE)
def test_empty_space_is_read_past(name, tmp_path):
    book = read_book(READABLE[name](tmp_path), SCHEMA)
    assert book.tables["items"].frame.to_numpy().tolist() == [["A", 7]]
    assert not book.warnings


@pytest.mark.parametrize("name", REFUSED)
def test_oversized_input_is_refused(name, tmp_path):
    build, message = REFUSED[name]
    with pytest.raises(InputError, match=message):
        read_book(build(tmp_path), SCHEMA)


def test_a_file_over_200_mb_is_refused(tmp_path):
    path = plain(tmp_path, b"")
    with path.open("ab") as file:
        file.truncate(201 * 10**6)
    with pytest.raises(InputError, match="is 201 MB, and the limit is 200 MB"):
        read_book(path, SCHEMA)


def test_an_error_below_empty_rows_keeps_its_address(tmp_path):
    unnumbered = '<row><c t="s"><v>1</v></c><c t="e"><v>#REF!</v></c></row>'
    with pytest.raises(InputError, match="items!B13: count holds the error #REF!"):
        read_book(xlsx(tmp_path, [*formatted_rows(10), unnumbered]), SCHEMA)
