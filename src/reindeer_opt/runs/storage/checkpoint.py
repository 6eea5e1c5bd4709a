"""A file of a sweep's finished points, from which an interrupted sweep goes on."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, BinaryIO

from ...errors import InputError
from ..result import plain
from .atomic import explaining_failure

Point = tuple[str, tuple[float, ...]]
"""A district's name, and the varied values in the alphabetical order of their parameters."""
Answers = Mapping[Point, list[dict[str, Any]]]
"""The rows of the steady states at each of some points."""


class Checkpoint:
    """One line that identifies the job, and then one line for each finished batch of points.

    A point is stored with its own values, so it is found again wherever it stands in a later run.
    """

    def __init__(self, path: Path, job: object) -> None:
        self.path = path
        self.finished: dict[Point, list[dict[str, Any]]] = {}
        digest = hashlib.sha256(json.dumps(plain(job), sort_keys=True).encode()).hexdigest()
        header = json.dumps({"job": digest}).encode() + b"\n"
        with explaining_failure(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("a+b") as file:
                whole_bytes = self._read(file, header)
                # An interruption or a full disk may have cut the last line short.
                file.truncate(whole_bytes)
                file.write(b"" if whole_bytes else header)

    def _read(self, file: BinaryIO, header: bytes) -> int:
        """Take in the finished points, and return the length of the file's whole lines."""
        file.seek(0)
        first_line = file.readline(len(header))
        if not header.startswith(first_line):
            raise self.of_another_sweep("other inputs, or of another release")
        whole_bytes = len(header) if first_line == header else 0
        for line in file:
            if not line.endswith(b"\n"):
                break
            try:
                for district, values, rows in json.loads(line):
                    self.finished[district, tuple(values)] = rows
            except (ValueError, TypeError) as error:
                raise InputError(
                    f"{self.path} is damaged, so the sweep cannot resume from it: {error}. "
                    "Delete the file to begin again."
                ) from error
            whole_bytes += len(line)
        return whole_bytes

    def of_another_sweep(self, difference: str) -> InputError:
        """The refusal of a file that belongs to a sweep with this `difference`."""
        return InputError(
            f"{self.path} holds the finished points of a sweep with {difference}. "
            "Run that sweep again to finish it, or delete the file."
        )

    def add(self, answers: Answers) -> None:
        """Record that some points are finished."""
        line = json.dumps([[*point, plain(rows)] for point, rows in answers.items()])
        with explaining_failure(self.path), self.path.open("ab") as file:
            file.write(line.encode() + b"\n")
