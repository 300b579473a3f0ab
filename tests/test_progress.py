"""The one progress display."""

import subprocess
import sys
import time

import pytest

import roth
from roth import _progress
from roth._progress import StatusLine, counting, working

pytestmark = pytest.mark.usefixtures("no_short_cut")


@pytest.fixture
def screen(capsys, monkeypatch):
    """Makes standard error a terminal that is redrawn at once. Gives what it then shows."""
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(_progress, "REDRAW_SECONDS", 0)
    written = ""

    def shown():
        nonlocal written
        monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
        written += capsys.readouterr().err
        rows = []
        for row in written.split("\n"):
            rows.append("")
            for part in row.split("\r"):
                rows[-1] = part + rows[-1][len(part) :]
        return [row.rstrip() for row in rows]

    return shown


def test_progress_only_on_a_terminal(capsys, monkeypatch):
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(_progress, "REDRAW_SECONDS", 0.001)
    for terminal in (False, True):
        monkeypatch.setattr(sys.stderr, "isatty", lambda terminal=terminal: terminal)
        seen = ""
        with working("thinking"):
            for _ in range(2000 if terminal else 5):
                time.sleep(0.01)
                if seen := capsys.readouterr().err:
                    break
        assert ("thinking, " in seen) == terminal


def test_a_line_is_rewritten_and_then_wiped(screen):
    assert screen() == [""]
    with StatusLine(True) as line:
        line.show("a long first line")
        assert screen() == ["a long first line"]
        line.show("short")
        assert screen() == ["short"]
    assert screen() == [""]


def test_a_bar_stays_where_the_work_stopped(screen):
    assert screen() == [""]
    with pytest.raises(KeyboardInterrupt), counting(3000, True, 1000) as advance:
        advance(500)
        raise KeyboardInterrupt
    row, below = screen()
    assert row.startswith(" 50%") and " 1500/3000 " in row and below == ""


def test_the_libraries_are_imported_on_first_use():
    code = (
        "import sys, roth.cli, roth.coding; roth.batch.rank([[[1]]], over=2); "
        "roth.coding.minimum_distance([[1, 1]], over=2, progress=True); "
        "assert not {'tqdm', 'filelock', 'charset_normalizer'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_without_standard_error(capsys, monkeypatch):
    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", None)
    with working("thinking"):
        assert roth.batch.rank([[[1, 1], [1, 1]]], over=2, progress=True).tolist() == [1]
        assert roth.coding.minimum_distance([[1, 1, 1]], over=2, progress=True).distance == 3
    assert capsys.readouterr().out == ""
