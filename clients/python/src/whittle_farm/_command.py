"""Runs the command, and turns its messages into Python's own. Its side is in cli/client/."""

import json
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from whittle_farm_command import words

from ._inputs import to_json

SECONDS_TO_STOP = 5


class WhittleFarmError(RuntimeError):
    """The command failed."""


class InputError(WhittleFarmError, ValueError):
    """The options or the data cannot be used."""


class WhittleFarmWarning(UserWarning):
    """A reason to doubt a result."""


@dataclass
class Outcome:
    out: Path
    printed: str
    notes: list[str]
    warnings: list[str]


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="whittle-farm-") as folder:
        yield Path(folder)


class Display:
    """Shows notes and progress. In a terminal or a notebook, progress stays on one line."""

    def __init__(self, quiet: bool) -> None:
        self.quiet = quiet
        self.live = "ipykernel" in sys.modules or sys.stderr.isatty()
        self.width = 0

    def show(self, text: str, passing: bool) -> None:
        self.clear()
        if not self.quiet:
            self.width = len(text) if passing and self.live else 0
            print(text, end="" if self.width else "\n", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.width:
            print(f"\r{' ' * self.width}\r", end="", file=sys.stderr, flush=True)
        self.width = 0


def stop(child: subprocess.Popen[bytes]) -> None:
    """Asks first, so that a study can save its chains and release its folder."""
    child.terminate()
    try:
        child.communicate(timeout=SECONDS_TO_STOP)
    except subprocess.TimeoutExpired:
        pass
    finally:
        child.kill()
        child.wait()


def run(
    command: str, argument: str, text: str, options: dict[str, Any], scratch: Path, quiet: bool
) -> Outcome:
    """Runs one command, with `text` as its standard input."""
    out = scratch / "out" if options.get("out") is None else Path(options["out"]).expanduser()
    display = Display(quiet)
    request = {
        "language": "python",
        "command": command,
        "argument": argument,
        "options": options | {"out": out},
        "progressSeconds": 0.5 if display.live else 10,
    }
    (scratch / "request.json").write_text(to_json(request, scratch), encoding="utf-8")
    (scratch / "input").write_bytes(text.encode())
    said: dict[str, list[str]] = {"note": [], "warning": []}
    with (
        open(scratch / "input", "rb") as stdin,
        open(scratch / "stderr", "wb") as stderr,
        subprocess.Popen(
            [*words(), "--client", scratch / "request.json"],
            stdin=stdin,
            stdout=subprocess.PIPE,
            stderr=stderr,
        ) as child,
    ):
        try:
            for line in child.stdout or []:
                # A plugin may print lines of its own.
                is_message = line.startswith(b'{"kind":')
                message = json.loads(line) if is_message else {"kind": "note", "text": line.decode().rstrip()}
                said.setdefault(message["kind"], []).append(message["text"])
                if message["kind"] in ("note", "progress"):
                    display.show(message["text"], passing=message["kind"] == "progress")
        except BaseException:
            stop(child)
            raise
        finally:
            display.clear()
    for warning in said["warning"]:
        warnings.warn(warning, WhittleFarmWarning, stacklevel=3)
    if "refusal" in said:
        raise InputError(said["refusal"][0])
    if "result" not in said:
        crash = (scratch / "stderr").read_text(encoding="utf-8", errors="replace")
        ended = f"whittle-farm ended with status {child.returncode}. {crash}".strip()
        raise WhittleFarmError(said.get("error", [ended])[0])
    return Outcome(out, said["result"][0], said["note"], said["warning"])
