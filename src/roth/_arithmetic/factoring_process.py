"""One long step of factoring, in a process that can be stopped, since python-flint cannot.

This file is also the program of that process, so it imports nothing of roth. There are two: a
worker, which factors, and its supervisor. The supervisor waits for its standard input to close,
which happens when the caller loses interest or dies, however it dies. Then it kills the worker, and
removes the file that FLINT's quadratic sieve keeps.
"""

import os
import re
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

POLL_SECONDS = 0.25
_SIEVE_FILE = re.compile(r"siqs\w{6}")


def has_interpreter() -> bool:
    """In a frozen or embedding application, sys.executable is that application."""
    is_frozen = getattr(sys, "frozen", False) or "__compiled__" in globals()
    name = os.path.basename(sys.executable or "").lower()
    return not is_frozen and name.startswith(("python", "pypy")) and os.path.isfile(__file__)


def divisors(number: int, bits: int) -> list[int]:
    """By elliptic curves that look for factors of so many bits; or for 0, by the sieve."""
    import flint

    n = flint.fmpz(number)
    return [int(part) for part, _ in (n.factor_smooth(bits, 0) if bits else n.factor())]


def divisors_in_time(number: int, bits: int, may_go_on: Callable[[], bool]) -> list[int]:
    """Divisors from another process, or none once `may_go_on` says no.

    That is asked four times a second.
    """
    import flint

    library = os.path.dirname(os.path.dirname(flint.__file__))
    command = [sys.executable, "-I", __file__, "supervise", hex(number), str(bits), library]
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,  # so that it outlasts a signal to the caller's group, and tidies up
    ) as supervisor:
        assert supervisor.stdin is not None and supervisor.stdout is not None
        output, read = list[bytes](), supervisor.stdout.readline
        reader = threading.Thread(target=lambda: output.append(read()), daemon=True)
        reader.start()
        try:
            while reader.is_alive() and may_go_on():
                reader.join(POLL_SECONDS)
        finally:
            with suppress(OSError):  # a process that forked meanwhile holds the pipe open too
                os.write(supervisor.stdin.fileno(), b"\n")
            reader.join()
    return [int(word, 16) for word in output[0].split()] if output[0].endswith(b"\n") else []


def _sieve_files(process: int) -> set[str]:
    """FLINT puts them in /tmp, whatever TMPDIR says. Only Linux shows what a process has open."""
    found = set()
    with suppress(OSError):
        for link in Path(f"/proc/{process}/fd").iterdir():
            with suppress(OSError):
                found.add(os.readlink(link))
    return {path for path in found if _SIEVE_FILE.fullmatch(os.path.basename(path))}


def _supervise(arguments: list[str]) -> None:
    command = [sys.executable, "-I", __file__, "work", *arguments]
    worker = subprocess.Popen(command, stdin=subprocess.DEVNULL)
    is_abandoned, files = threading.Event(), set[str]()

    def listen() -> None:
        os.read(0, 1)
        is_abandoned.set()

    threading.Thread(target=listen, daemon=True).start()
    while worker.poll() is None and not is_abandoned.wait(0.02):
        files |= _sieve_files(worker.pid)
    files |= _sieve_files(worker.pid)
    worker.kill()
    worker.wait()
    for path in files:
        with suppress(OSError):
            os.unlink(path)


if __name__ == "__main__":
    if sys.argv[1] == "supervise":
        _supervise(sys.argv[2:])
    else:
        sys.path.insert(0, sys.argv[4])
        print(*map(hex, divisors(int(sys.argv[2], 16), int(sys.argv[3]))), flush=True)
