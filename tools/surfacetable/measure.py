"""Prints, as Markdown, endhw's mistakes on memory experiments beside other decoders' on the same shots."""

import argparse
import shlex
from collections.abc import Iterable
from math import inf
from pathlib import Path

import experiments
import numpy as np
from experiments import GOOGLE, rotated
from program import Program, Result
from shotsets import CORRELATED, PLAIN, Cache, Experiment, ShotSet, tesseract_wrong

# No training or choice of model has used this seed.
FINAL_SEED = 2026
MISTAKES = 1000
# The mistakes of correlated matching that end each cell. The cheap cells take more, for a closer figure.
CELLS = {(3, 3, 0.005): 4000, (5, 5, 0.005): 4000, (7, 7, 0.005): 2000, (5, 10, 0.0015): 1000, (5, 200, 0.003): 1000}
LARGE_CELLS = {(9, 9, 0.005): 40_000, (11, 11, 0.005): 30_000}  # the most shots
CIRCUIT_SHOTS = 200_000
RANGE_SHOTS = 10_000
PAIRS = {5: 100_000, 7: 50_000}
QUIET_SHOTS = {3: 2_000_000, 5: 3_000_000, 7: 200_000}
QUIET = 0.0005
STAGE_FLAGS = ("recorded-share", "steps", "batch", "learning-rate", "qubit-loss", "final-qubit-loss", "holdout")
TUNING_STAGES = (
    (0, 2400, 128, 0.003, 0.05, 0.01, 0.2),
    (0, 6000, 192, 0.004, 0.03, 0.005, 0.2),
    (0.55, 3200, 192, 0.0012, 0.01, 0.01, 0.2),
    (0.3, 2500, 400, 0.0015, 0.002, 0.002, 0.2),
    (0.55, 2800, 400, 0.0008, 0.004, 0.004, 0.08),
)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(title: str, *cells: str) -> None:
    print(f"\n{title}\n")
    row(*cells)
    row(*["---"] * len(cells))


def count(result: Result, baseline: Result | None = None) -> str:
    text = f"{result.wrong.sum():,}"
    if baseline is not None and baseline.wrong.any():
        text += f" ({result.wrong.sum() / baseline.wrong.sum():.3f})"
    return text + (", warned" if result.warned else "")


class Tables:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        self.cache = Cache(args.cache, args.seed, args.scale)
        self.program = Program(args.endhw)
        self.labels = [Path(model).stem for model in args.model]

    def _scores(self, shots: ShotSet) -> list[Result]:
        return [self.program.score(model, shots) for model in self.args.model]

    def _sampled(self, experiment: Experiment, most: float, mistakes: int = MISTAKES) -> ShotSet:
        return self.cache.collect(experiment.name, experiment, experiment.sampled, mistakes, most)

    def _against_matching(self, cells: Iterable[tuple[Experiment, float, int]], tesseract_seconds: float = 0) -> None:
        title = "Mistakes, and in brackets their share of correlated PyMatching's:"
        heading(title, "experiment", "shots", PLAIN, CORRELATED, *self.labels)
        prefixes = []
        for experiment, most, mistakes in cells:
            shots = self._sampled(experiment, most, mistakes)
            plain, correlated, ours = Result(shots.peers[PLAIN]), Result(shots.peers[CORRELATED]), self._scores(shots)
            shares = (count(result, correlated) for result in ours)
            row(shots.name, f"{len(shots.shots):,}", count(plain), count(correlated), *shares)
            if tesseract_seconds:
                wrong = tesseract_wrong(shots, experiment.whole, tesseract_seconds)
                others = (result.wrong[: len(wrong)].sum() for result in (plain, correlated, *ours))
                prefixes.append([shots.name, *(f"{n:,}" for n in (len(wrong), wrong.sum(), *others))])
        if prefixes:
            title = "Mistakes on the first of those shots, as many as Tesseract had time for:"
            heading(title, "experiment", "shots", "Tesseract", PLAIN, CORRELATED, *self.labels)
            for line in prefixes:
                row(*line)

    def cells(self) -> None:
        chosen = self.args.cell or range(1, len(CELLS) + 1)
        cells = [(rotated(*cell), inf, mistakes) for cell, mistakes in CELLS.items()]
        self._against_matching((cells[number - 1] for number in chosen), self.args.tesseract_seconds)

    def large(self) -> None:
        self._against_matching((rotated(*cell), most, MISTAKES) for cell, most in LARGE_CELLS.items())

    def ranges(self) -> None:
        self._against_matching((experiment, RANGE_SHOTS, MISTAKES) for experiment in experiments.edges_of_the_range())

    def circuits(self) -> None:
        self._against_matching((Experiment.read(path), CIRCUIT_SHOTS, MISTAKES) for path in self.args.circuits)

    def _light_errors(self) -> Iterable[ShotSet]:
        for p in (0.005, QUIET):
            for experiment in (rotated(distance, distance, p) for distance in (3, 5)):
                name = f"every single error, {experiment.name}"
                yield self.cache.collect(name, experiment, experiment.single_errors, inf, inf)
        for distance, pairs in PAIRS.items():
            experiment = rotated(distance, distance, 0.001)
            yield self.cache.collect(f"pairs, {experiment.name}", experiment, experiment.error_pairs, inf, pairs)
        for distance, shots in QUIET_SHOTS.items():
            yield self._sampled(rotated(distance, distance, QUIET), shots)

    def floor(self) -> None:
        heading("Mistakes on light errors:", "errors", "shots", PLAIN, CORRELATED, *self.labels)
        for shots in self._light_errors():
            results = [*map(Result, shots.peers.values()), *self._scores(shots)]
            row(shots.name, f"{len(shots.shots):,}", *map(count, results))

    def _tuned(self, recorded: list[ShotSet]) -> str:
        """Trains on noise that is fitted to the recorded shots, and in the later stages on those shots too."""
        start = self.args.tune
        for number, values in enumerate(TUNING_STAGES, 1):
            stage = [f"--{flag}={value}" for flag, value in zip(STAGE_FLAGS, values, strict=True)]
            flags = ["--init", start, "--refit", "--seed", number, *stage, *shlex.split(self.args.tune_flags)]
            quantized = self.program.train(flags, recorded, self.args.cache / f"tuned{number}.quantized")
            start = Path(quantized).with_suffix(".safetensors")
        return quantized

    def sycamore(self) -> None:
        tuned = [f"{Path(self.args.tune).stem}, tuned"] if self.args.tune else []
        heading("Mistakes on Sycamore's odd shots:", "experiment", "shots", *GOOGLE, *self.labels, *tuned)
        table, model = [], ""
        evens, odds = ([experiments.sycamore(data, self.args.cache, i) for data in self.args.sycamore] for i in (0, 1))
        if tuned:
            model = self._tuned(evens)
        for odd in odds:
            results = [*map(Result, odd.peers.values()), *self._scores(odd)]
            if tuned:
                results.append(self.program.score(model, odd))
            row(odd.name, f"{len(odd.shots):,}", *map(count, results))
            table.append([len(odd.shots), *(result.wrong.sum() for result in results)])
        row("in total", *(f"{total:,}" for total in np.sum(table, axis=0)))

    def trained(self) -> None:
        title = f"Mistakes after `train {self.args.train_flags}` from nothing, and their share of plain matching's:"
        heading(title, "experiment", "shots", PLAIN, CORRELATED, "endhw")
        for experiment in [experiments.uneven_patch(), *map(Experiment.read, self.args.train_on)]:
            shots = self._sampled(experiment, CIRCUIT_SHOTS)
            plain, correlated = map(Result, shots.peers.values())
            flags = ["--dem", shots.dem, *shlex.split(self.args.train_flags)]
            ours = self.program.score(self.program.train(flags, [], self.args.cache / "trained.quantized"), shots)
            row(shots.name, f"{len(shots.shots):,}", count(plain), count(correlated), count(ours, plain))


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("parts", nargs="+", choices=["cells", "large", "ranges", "circuits", "floor", "sycamore", "trained"])
    add("--cache", type=Path, required=True, help="the folder that keeps shots and results between runs")
    add("--endhw", default="endhw", help="the program")
    add("--model", action="append", default=[], help="a model, run as it is; repeat it for more columns")
    add("--seed", type=int, default=FINAL_SEED, help="give another when choosing between models")
    add("--scale", type=float, default=1, help="take this share of the usual number of sampled shots")
    add("--tesseract-seconds", type=float, default=0, help="cells: CPU time that Tesseract gets for each row")
    add("--cell", type=int, nargs="+", choices=range(1, len(CELLS) + 1), help="cells: only these rows")
    add("--circuits", type=Path, nargs="+", default=[], help="circuits: .stim or decomposed .dem files")
    add("--sycamore", type=Path, nargs="+", default=[], help="sycamore: a folder for each experiment")
    add("--tune", metavar="MODEL", help="sycamore: also tune this float model on all their even shots together")
    add("--tune-flags", default="", help="sycamore: flags of `endhw train` that override those of every stage")
    add("--train-on", type=Path, nargs="+", default=[], help="trained: more .stim or .dem files")
    add("--train-flags", default="--time 2m", help="trained: the flags of `endhw train`")
    args = parser.parse_args()
    for part in ("circuits", "sycamore"):
        if part in args.parts and not getattr(args, part):
            parser.error(f"the part {part} needs --{part}")
    if not 0 <= args.seed < 2**32 or not args.scale > 0:
        parser.error("--seed must be from 0 to 2³² − 1, and --scale above 0")
    return args


def main() -> None:
    args = arguments()
    tables = Tables(args)
    print(f"Seed {args.seed}.")
    for part in args.parts:
        getattr(tables, part)()


if __name__ == "__main__":
    main()
