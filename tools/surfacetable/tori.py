"""Prints, as Markdown, endhw's mistakes on tori with perfect measurements beside plain PyMatching's.

A model that warns about an error model, or refuses it, is not run on it, unless it is the first model.
The status is 1 if one that does neither makes clearly more than 1.2 times matching's mistakes.
"""

import argparse
import sys
import zlib
from collections import Counter
from pathlib import Path

import numpy as np
import pymatching
import stim
from measure import FINAL_SEED, heading, row
from program import Program
from shotsets import PLAIN, ShotSet, Wrong

ALLOWED = 1.2
# A shot's cost grows with its detectors.
DETECTORS, FEWEST_SHOTS, MOST_SHOTS = 600_000, 500, 10_000


def sampled(path: Path, args: argparse.Namespace) -> ShotSet:
    dem = stim.DetectorErrorModel.from_file(path)
    identity = zlib.crc32(str(dem).encode())
    count = int(args.scale * np.clip(DETECTORS // dem.num_detectors, FEWEST_SHOTS, MOST_SHOTS))
    shots, truth, _ = dem.compile_sampler(seed=args.seed << 32 | identity).sample(count, bit_packed=True)
    matcher = pymatching.Matching.from_detector_error_model(dem)
    predicted = matcher.decode_batch(shots, bit_packed_shots=True, bit_packed_predictions=True)
    folder = args.cache / f"seed{args.seed}" / f"{identity:08x}-{count}"
    folder.mkdir(parents=True, exist_ok=True)
    return ShotSet(path.stem, folder, path, shots, truth, {PLAIN: (predicted != truth).any(axis=1)})


def trails(ours: Wrong, plain: Wrong) -> bool:
    """By more than two standard errors of the paired difference."""
    excess = ours - ALLOWED * plain
    return bool(excess.sum() > 2 * np.sqrt(np.square(excess).sum()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dems", type=Path, nargs="+", help="error models")
    parser.add_argument("--cache", type=Path, required=True, help="the folder that keeps results between runs")
    parser.add_argument("--endhw", default="endhw", help="the program")
    parser.add_argument("--model", action="append", required=True, help="a model; repeat it for more columns")
    parser.add_argument("--seed", type=int, default=FINAL_SEED, help="give another when choosing between models")
    parser.add_argument("--scale", type=float, default=1, help="take this share of the usual number of shots")
    args = parser.parse_args()
    program, labels = Program(args.endhw), [Path(model).stem for model in args.model]
    tallies = [Counter[str]() for _ in labels]
    heading(f"Mistakes, with seed {args.seed}:", "error model", "shots", PLAIN, *labels)
    for path in args.dems:
        shots = sampled(path, args)
        cells: list[str] = []
        plain = shots.peers[PLAIN]
        for model, tally in zip(args.model, tallies, strict=True):
            objection = program.objection(model, path)
            if objection == "refused" or (objection and cells):
                tally[objection] += 1
                cells.append(objection)
                continue
            wrong = program.score(model, shots).wrong
            verdict = "trails" if trails(wrong, plain) else "holds"
            tally.update([verdict, objection or f"silently {verdict}"])
            tally["mistakes"] += int(wrong.sum())
            tally[f"{PLAIN}'s"] += int(plain.sum())
            cells.append(", ".join(filter(None, (str(wrong.sum()), verdict, objection))))
        row(shots.name, len(plain), plain.sum(), *cells)
    columns = ("holds", "trails", "silently trails", "warned", "refused", "mistakes", f"{PLAIN}'s")
    heading("Error models, and mistakes in those that were run:", "model", *columns)
    for label, tally in zip(labels, tallies, strict=True):
        row(label, *(f"{tally[column]:,}" for column in columns))
    sys.exit(any(tally["silently trails"] for tally in tallies))


if __name__ == "__main__":
    main()
