"""What setup.py does to the sources before the compilers see them."""

import os
import time
import traceback
from pathlib import Path

import pytest
from joining import join_kernels, outdated

from roth._kernels.runtime import mat

SOURCES = Path(__file__).parent.parent / "src"


def joined(place, files):
    for name, text in files.items():
        (place / "src/p" / name).parent.mkdir(parents=True, exist_ok=True)
        (place / "src/p" / name).write_text(text)
    return join_kernels(place / "src", place / "out")


def test_a_file_follows_what_it_needs_and_keeps_its_lines(tmp_path):
    upper = "from .z cimport (\n    f,\n)\nfrom ..r.base cimport g\ndef h(): pass\n"
    found = joined(tmp_path, {"q/a.pyx": upper, "q/z.pyx": "", "q/z.pxd": "", "r/base.pyx": ""})
    assert found == [tmp_path / "out/p" / name / "joined.pyx" for name in "qr"]
    assert found[0].read_text() == "include \"z.pyx\"\ninclude \"a.pyx\"\nMODULES = ['z', 'a']\n"
    assert found[0].with_suffix(".pxd").read_text() == 'include "z.pxd"\n'
    copy = found[0].with_name("a.pyx").read_text()
    assert copy == "\n\n\nfrom ..r.joined cimport g\ndef h(): pass\n"


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ("def rank(): pass", "b.pyx defines rank, as a.pyx does"),
        ("X, LIMIT = 1, 2", "b.pyx defines LIMIT, as a.pyx does"),
        ("class rank: pass", "b.pyx defines rank, as a.pyx does"),
        ("def sum(): pass", "b.pyx defines sum, as Python does"),
    ],
)
def test_a_name_that_would_hide_another_is_refused(second, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        joined(tmp_path, {"q/a.pyx": "def rank(): pass\nLIMIT = 1\n", "q/b.pyx": second})


@pytest.mark.parametrize(
    ("edits", "version", "folders"),
    [
        ({}, "3.1", ""),
        ({"q/a.pyx": "pass"}, "3.1", "q"),
        ({"r/new.pyx": ""}, "3.1", "r"),
        ({"s/new.pyx": ""}, "3.1", "qrs"),  # a new folder has a joined.pxd
        ({"r/base.pxd": "cdef int f()"}, "3.1", "qr"),
        ({}, "3.2", "qr"),
    ],
)
def test_only_what_has_changed_is_translated_again(edits, version, folders, tmp_path, monkeypatch):
    root, files = tmp_path / "out", {"q/a.pyx": "", "r/base.pyx": "", "r/base.pxd": ""}
    monkeypatch.setattr("joining.__file__", str(tmp_path / "joining.py"))  # not the real dates
    sources = joined(tmp_path, files)
    assert outdated(sources, root, "3.1") == sources
    for source in sources:
        source.with_suffix(".c").touch()
    for path in root.rglob("*"):
        os.utime(path, (time.time() - (60 if path.suffix == ".c" else 120),) * 2)
    found = outdated(joined(tmp_path, files | edits), root, version)
    assert [source.parent.name for source in found] == list(folders)


def test_a_traceback_names_the_line_of_the_source():
    with pytest.raises(TypeError) as caught:
        mat.Mat()
    frame = traceback.extract_tb(caught.tb)[-1]
    source = SOURCES / "roth/_kernels/runtime" / Path(frame.filename).name
    assert str(caught.value) in source.read_text("utf-8").splitlines()[frame.lineno - 1]
