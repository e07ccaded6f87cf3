import errno
import os

import pytest

from railbalance.runs.output.files import OutputError, whole_file


def test_the_file_appears_only_when_complete(tmp_path):
    path = tmp_path / "new" / "results.xlsx"
    with whole_file(path) as draft:
        draft.write_text("done")
        assert (draft.parent, draft.suffix, path.exists()) == (path.parent, ".xlsx", False)
    (tmp_path / "ordinary").touch()
    assert path.read_text() == "done"
    assert path.stat().st_mode == (tmp_path / "ordinary").stat().st_mode
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("failure", "raised", "words"),
    [
        (KeyboardInterrupt(), KeyboardInterrupt, None),
        (OSError(errno.ENOSPC, "no space"), OutputError, "disk is full"),
        (PermissionError(errno.EACCES, "denied"), OutputError, "open in another program"),
    ],
)
def test_a_failure_leaves_the_earlier_file(tmp_path, failure, raised, words):
    path = tmp_path / "results.xlsx"
    path.write_text("earlier")
    with pytest.raises(raised, match=words), whole_file(path) as draft:
        draft.write_text("half")
        raise failure
    assert path.read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [path]


def test_inputs_and_read_only_files_are_not_replaced(tmp_path):
    path, alias = tmp_path / "line.xlsx", tmp_path / "alias.xlsx"
    path.write_text("input")
    os.link(path, alias)
    with pytest.raises(OutputError, match="is an input"), whole_file(alias, [path]):
        pass
    path.chmod(0o444)
    with pytest.raises(OutputError, match="read-only"), whole_file(path):
        pass
    assert path.read_text() == "input"
