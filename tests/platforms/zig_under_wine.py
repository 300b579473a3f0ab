"""Stands in for `python -m ziglang` under Wine 8, which lacks system calls that zig.exe needs.

It runs the same version of Zig for Linux, which compiles for Windows just as well. Wine can start a
Linux program but cannot wait for it, so the exit status comes back in a file.
"""

import _winapi
import os
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def on_linux(text):
    return str(text).replace("Z:", "").replace("\\", "/")


with tempfile.TemporaryDirectory(dir=os.environ["ZIG_SCRATCH"]) as name:
    folder = Path(name).resolve()
    command = shlex.join(map(on_linux, [os.environ["LINUX_ZIG"], *sys.argv[1:]]))
    here, there = (shlex.quote(on_linux(path)) for path in (Path.cwd(), folder))
    script = f"cd {there}; (cd {here}; {command}) > log 2>&1; echo $? > new; mv new status"
    (folder / "run").write_text(script, "utf-8")
    line = subprocess.list2cmdline(["Z:/bin/sh", on_linux(folder / "run")])
    # Not by Popen, which wants a handle for the process.
    _winapi.CreateProcess(None, line, None, None, False, 0, None, None, subprocess.STARTUPINFO())
    while not (folder / "status").exists():
        time.sleep(0.05)
    print((folder / "log").read_text("utf-8"), end="", file=sys.stderr)
    status = int((folder / "status").read_text())
sys.exit(status)
