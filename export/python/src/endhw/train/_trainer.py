"""The `endhw train` process that draws this process's shots. model/train/delegate.go is its side."""

import json
import math
import socket
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import torch
from torch import Tensor

from .._program import program

PROTOCOL = 1
Fields = dict[str, Any]


@dataclass(frozen=True)
class Group:
    """Some shots of one graph, with the shot as their last axis, and that graph's tables of indices."""

    detectors: Tensor
    flips: Tensor
    labels: Tensor  # what to learn as the chances of the flips
    targets: Tensor  # it has no rows for recorded shots
    margins: Tensor  # the log-odds by which each shot must be got right
    tables: dict[str, Tensor]
    shard: int
    share: float
    size: float
    qubit_loss: float
    check_loss: float


class Trainer:
    """Its methods raise EOFError or ConnectionError once the program has ended."""

    def __init__(self, flags: Sequence[str], rank: int, ranks: int, device: torch.device, quiet: bool) -> None:
        """A quiet program is heard only if it fails."""
        self._device = device
        self._tables: dict[int, dict[str, Tensor]] = {}
        self._socket, theirs = socket.socketpair()
        self._in = self._socket.makefile("rb")
        self._send({"protocol": PROTOCOL, "rank": rank, "ranks": ranks})
        self._notes = tempfile.TemporaryFile("w+") if quiet else None
        with theirs:
            command = [program(), "train", f"--delegate={theirs.fileno()}", *flags]
            self._child = subprocess.Popen(command, pass_fds=[theirs.fileno()], stdout=self._notes, stderr=self._notes)

    def _send(self, fields: Fields, *arrays: Tensor) -> None:
        self._socket.sendall(
            b"".join([json.dumps(fields).encode(), b"\n", *(a.cpu().numpy().tobytes() for a in arrays)])
        )

    def _receive(self) -> tuple[Fields, dict[str, Tensor]]:
        line = self._in.readline()
        if not line.endswith(b"\n"):
            raise EOFError
        message, arrays = json.loads(line), {}
        for described in message["arrays"]:
            array = torch.empty(math.prod(described["shape"]), dtype=getattr(torch, described["type"]))
            if self._in.readinto(array.numpy().data) != array.nbytes:
                raise EOFError
            array = array.view(described["shape"]).to(self._device)
            arrays[described["name"]] = array.long() if array.dtype == torch.int32 else array
        return message["fields"], arrays

    def network(self) -> Fields:
        """Comes first: the layers, where their arrays lie among the values, and what identifies the run."""
        return self._receive()[0]

    def next_step(self) -> tuple[Fields, Tensor]:
        """For the first process: the moment in the run, and the network's values."""
        moment, arrays = self._receive()
        return moment, arrays["values"]

    def follow(self, moment: Fields) -> None:
        """For the others: asks for their part of that moment's batch."""
        self._send(moment)

    def shots(self) -> list[Group]:
        batch, groups = self._receive()[0], []
        for _ in range(batch.pop("groups")):
            fields, arrays = self._receive()
            names = ("detectors", "flips", "labels", "targets", "margins")
            shots: Fields = {name: arrays.pop(name).T.float() for name in names}
            tables = self._tables.setdefault(fields.pop("lesson"), arrays)
            groups.append(Group(tables=tables, **shots, **fields, **batch))
        return groups

    def answer(self, gradient: Tensor, tally: Tensor) -> None:
        self._send({}, gradient, tally)

    def close(self) -> int:
        """Waits for the program, which saves a checkpoint if it leads an unfinished run. Returns its status."""
        self._in.close()
        self._socket.close()
        status = self._child.wait()
        if self._notes is not None:
            with self._notes as notes:
                notes.seek(0)
                sys.stderr.write(notes.read() if status else "")
        return status
