"""Prints the speed of the model surface beside PyTorch, Tesseract and PyMatching. Run it by `make bench-surface`."""

import argparse
import os
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pymatching
import stim
import torch
from experiments import memory_circuit
from shotsets import tesseract_for

import rivals
from endhw.train._losses import Losses
from endhw.train._trainer import Fields, Group, Trainer
from measuring import heading, medians, own_rate, row, run, timed

CIRCUIT = memory_circuit("rotated_memory_z", 5, 5, 0.005)
BATCH = 108  # what `endhw train` takes on this circuit
SHOTS, TESSERACT_SHOTS = 40_000, 1_000
RULES = {"adamw": "AdamW", "soap": "SOAP, the default"}
ROUNDS = (1_000, 10_000, 100_000)


def first_batch(dem: Path) -> tuple[Fields, torch.Tensor, list[Group]]:
    """The network and the shots that endhw.train would start with, but with nothing to round."""
    flags = f"--init surface --steps 1 --batch {BATCH} --round-stream=false".split()
    flags += ["--dem", str(dem), "--out", str(dem.with_name("unused"))]
    trainer = Trainer(flags, 0, 1, torch.device("cpu"), quiet=True)
    network, (_, values), groups = trainer.network(), trainer.next_step(), trainer.shots()
    trainer.answer(torch.zeros_like(values), torch.zeros(2))
    trainer.close()
    return network, values, groups


def training_flops(network: Fields, group: Group) -> tuple[int, int]:
    """Those of a shot: with only the neighbours that exist, and with every tap. The input needs no gradient."""
    places, existing, every = len(group.tables["kinds"]), 0, 0
    for layer in network["layers"]:
        taps = group.tables.get(f"taps{layer['taps']}", torch.zeros(places))
        each = (6 if layer["input"] else 4) * layer["in"] * layer["out"]
        existing, every = existing + each * int((taps < places).sum()), every + each * taps.numel()
    return existing, every


def training(folder: Path, threads: list[int], seconds: float) -> None:
    dem, model = folder / "errors.dem", folder / "float"
    CIRCUIT.detector_error_model().to_file(dem)
    run("endhw", "export", "--model", "surface", "--format", "safetensors", "--out", model)
    network, values, groups = first_batch(dem)
    existing, every = training_flops(network, groups[0])
    losses = Losses(network)
    losses.values.detach().copy_(values)
    optimizer = torch.optim.AdamW(losses.parameters(), 1e-5, fused=True)

    def step() -> None:
        optimizer.zero_grad()
        torch.autograd.backward(losses(groups)[0])
        torch.nn.utils.clip_grad_norm_(losses.parameters(), 1)
        optimizer.step()

    peaks = ("FMA peak, GFLOP/s", "of peak", "counting missing neighbours too")
    heading(f"training `surface`, d=5, batch {BATCH}", "threads", "endhw shots/s", "PyTorch shots/s", "ratio", *peaks)
    for count in threads:
        torch.set_num_threads(count)
        job = partial(own_rate, threads=count, time=f"{seconds}s")
        train = partial(job, job="train", model=model, dem=dem, batch=BATCH)
        peak, theirs, *rates = medians(
            partial(job, job="peak"),
            partial(rivals.rate, step, sum(group.flips.shape[1] for group in groups), seconds),
            *(partial(train, optimizer=rule) for rule in RULES),
        )
        for (rule, label), ours in zip(RULES.items(), rates, strict=True):
            rival = (f"{theirs:,.0f}", f"{ours / theirs:.2f}") if rule == "adamw" else ("", "")
            shares = (f"{ours * flops / peak:.0%}" for flops in (existing, every))
            row(label, count, f"{ours:,.0f}", *rival, f"{peak / 1e9:.0f}", *shares)


def shots_a_second(decode: Callable[..., object], shots: int) -> float:
    began = time.perf_counter()
    decode()
    return shots / (time.perf_counter() - began)


def decoding(folder: Path, quantized: Path, threads: list[int]) -> None:
    dem, events = folder / "errors.dem", folder / "shots.b8"
    whole, decomposed = CIRCUIT.detector_error_model(), CIRCUIT.detector_error_model(decompose_errors=True)
    whole.to_file(dem)
    shots = CIRCUIT.compile_detector_sampler(seed=1).sample(SHOTS)
    stim.write_shot_data_file(data=shots, path=events, format="b8", num_detectors=whole.num_detectors)
    tesseract = shots_a_second(partial(tesseract_for(whole).decode_batch, shots[:TESSERACT_SHOTS]), TESSERACT_SHOTS)
    rates = [("Tesseract", 1, tesseract)]
    for name, correlated in (("PyMatching", False), ("correlated PyMatching", True)):
        matching = pymatching.Matching.from_detector_error_model(decomposed, enable_correlations=correlated)
        decode = partial(matching.decode_batch, shots, enable_correlations=correlated)
        rates.append((name, 1, shots_a_second(decode, SHOTS)))
    for count in threads:
        command = ("env", f"GOMAXPROCS={count}", "endhw", "decode", "--model", quantized, "--dem", dem, "--in", events)
        rates.append(("`surface` at int4, the whole command", count, shots_a_second(partial(run, *command), SHOTS)))
    heading("decoding d=5, 5 rounds, p=0.005", "threads", "shots/s", "times Tesseract's")
    for name, count, rate in rates:
        row(name, count, f"{rate:,.0f}", f"{rate / tesseract:,.0f}")


def long_shots(folder: Path, quantized: Path) -> None:
    dem, events = folder / "long.dem", folder / "long.b8"
    heading("one shot at d=5, `surface` at int4: rounds", "seconds", "µs a round", "peak MB")
    for rounds in ROUNDS:
        circuit = memory_circuit("rotated_memory_z", 5, rounds, 0.003)
        circuit.detector_error_model().to_file(dem)
        circuit.compile_detector_sampler(seed=1).sample_write(1, filepath=str(events), format="b8")
        cost = timed("endhw", "decode", "--model", quantized, "--dem", dem, "--in", events, "--in-format", "b8")
        row(f"{rounds:,}", f"{cost.seconds:.2f}", f"{1e6 * cost.seconds / rounds:.0f}", f"{cost.megabytes:.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, nargs="+", default=sorted({1, os.cpu_count() or 1}))
    parser.add_argument("--seconds", type=float, default=1.5, help="for each of five runs of a figure of training")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, quantized = Path(name), Path(name, "int4")
        run("endhw", "quantize", "--model", "surface", "--precision", "int4", "--shots", 0, "--out", quantized)
        training(folder, args.threads, args.seconds)
        decoding(folder, quantized, args.threads)
        long_shots(folder, quantized)


if __name__ == "__main__":
    main()
