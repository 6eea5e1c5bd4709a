"""A file of finished tasks, from which an interrupted run goes on."""

import hashlib
import json
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..results.result import plain


class Checkpoint:
    """One line that identifies the job, then one line for each finished task."""

    def __init__(self, path: Path, job: Any) -> None:
        self._path = path
        digest = hashlib.sha256(json.dumps(plain(job), sort_keys=True).encode()).hexdigest()
        header = json.dumps({"job": digest}).encode() + b"\n"
        self.finished: dict[int, Any] = {}
        try:
            content = path.read_bytes() if path.exists() else b""
            if content and not content.startswith(header):
                raise InputError(
                    f"{path} holds the finished points of a sweep with other inputs. "
                    "Run that sweep again to finish it, or delete the file."
                )
            # An interruption may have cut the last line short.
            whole = content[: content.rfind(b"\n") + 1]
            self.finished = dict(map(json.loads, whole.splitlines()[1:]))
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("ab") as file:
                file.truncate(len(whole))
                file.write(b"" if whole else header)
        except InputError:
            raise
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"{path} cannot be used to resume the sweep: {error}") from error

    def add(self, position: int, answer: Any) -> None:
        """Record that a task is finished."""
        try:
            with self._path.open("a", encoding="utf-8") as file:
                file.write(json.dumps([position, plain(answer)]) + "\n")
        except OSError as error:
            raise InputError(f"{self._path} cannot be written: {error}") from error
