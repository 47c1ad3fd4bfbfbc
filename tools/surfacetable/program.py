"""Running endhw on a set of shots."""

import hashlib
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from shotsets import ShotSet, Wrong, save


@dataclass(frozen=True)
class Result:
    wrong: Wrong
    warned: bool = False


class Program:
    def __init__(self, name: str) -> None:
        self._path = shutil.which(name) or sys.exit(f"cannot find {name}: run make, or give --endhw")
        self._digest = hashlib.sha256(Path(self._path).read_bytes())

    def _run(self, *words: object, stdin: bytes = b"") -> "subprocess.CompletedProcess[bytes]":
        done = subprocess.run([self._path, *map(str, words)], input=stdin, capture_output=True)
        if done.returncode:
            sys.exit(f"endhw {' '.join(map(str, words))}\n{done.stderr.decode()}")
        return done

    def objection(self, model: str, dem: Path) -> str:
        """Returns "warned", "refused" or nothing, from a run on no shots."""
        words = [self._path, "decode", "--model", model, "--dem", str(dem)]
        done = subprocess.run(words, input=b"", capture_output=True)
        if done.returncode:
            return "refused"
        return "warned" if b"Warning:" in done.stderr else ""

    def score(self, model: str, shots: ShotSet) -> Result:
        """Results are kept for each program and model. At low noise most shots repeat, and are decoded once."""
        digest = self._digest.copy()
        digest.update(Path(model).read_bytes() if Path(model).is_file() else model.encode())
        stored = shots.folder / f"endhw-{digest.hexdigest()[:16]}.npz"
        if not stored.exists():
            rows = np.ascontiguousarray(shots.shots).view(f"V{shots.shots.shape[1]}").ravel()
            distinct, places = np.unique(rows, return_inverse=True)
            formats = ("--in-format", "b8", "--out-format", "b8")
            done = self._run("decode", "--model", model, "--dem", shots.dem, *formats, stdin=distinct.tobytes())
            predicted = np.frombuffer(done.stdout, np.uint8).reshape(len(distinct), -1)[places]
            # Distinct shots fire more than true ones do, so only a warning about the model counts.
            warned = b"more mistakes than matching" in done.stderr
            save(stored, wrong=(predicted != shots.truth).any(axis=1), warned=warned)
        with np.load(stored) as file:
            return Result(file["wrong"], bool(file["warned"]))

    def train(self, flags: Sequence[object], recorded: Sequence[ShotSet], quantized: Path) -> str:
        """Trains as the flags say, and on any recorded shots. It returns the path of the quantized result."""
        trained = quantized.with_suffix(".safetensors")
        with tempfile.TemporaryDirectory() as name:
            for number, shots in enumerate(recorded):
                events, truth = Path(name, f"events{number}"), Path(name, f"truth{number}")
                shots.shots.tofile(events)
                shots.truth.tofile(truth)
                flags = [*flags, "--dem", shots.dem, "--in", events, "--obs-in", truth]
            formats = ["--in-format", "b8", "--obs-in-format", "b8"] if recorded else []
            sys.stderr.write(self._run("train", *flags, *formats, "--out", trained).stdout.decode())
        self._run("quantize", "--model", trained, "--shots", 0, "--out", quantized)
        return str(quantized)
