"""endhw.train, against `endhw train` and against itself."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import torch
from programs import ENVIRONMENT, endhw, run
from safetensors.numpy import load_file
from surfaces import surface

from endhw.train import __main__ as trainer

torch.set_num_threads(1)

TORCHRUN = [sys.executable, "-m", "torch.distributed.run", "--standalone", "--local-addr=127.0.0.1"]
SMALL = "--channels 8 --blocks 1"
PAPER = "--arch paper --channels 4 --later-channels 6 --blocks 1 -L 4 --batch 32"
MEMORY = f"{SMALL} --dem three.dem --dem five.dem"
RECORDED = "--dem three.dem --in shots --obs-in flips --dem five.dem --in shots5 --obs-in flips5"
RECIPES = {
    "compact": f"{SMALL} -L 5 --grow-from 3 --batch 48 --check-loss 0.1 --sweeps 3 --low-noise-share 0.2",
    "int4": f"{SMALL} -L 3 --batch 32 --precision int4 --round-stream --branch-rate 0.5",
    "paper": PAPER,
    "average": f"{PAPER} --head average",
    "dense": f"{PAPER} --head dense",
    "memory": f"{MEMORY} --optimizer adamw --light-share 0.3",
    "recorded": f"{SMALL} --arch streaming --dem three.dem --in shots --obs-in flips --optimizer adamw",
    "refit": f"{SMALL} --arch streaming --optimizer adamw --refit --recorded-share 0.3 {RECORDED}",
    "soft": f"{SMALL} --dem one_kind.dem --soft-labels --optimizer adamw",
}


@pytest.fixture(autouse=True)
def error_models(in_empty_folder):
    surface(p=0.003).detector_error_model().to_file("three.dem")
    five = surface("rotated_memory_x", 5, 2)
    five.detector_error_model().to_file("five.dem")
    five.compile_detector_sampler(seed=1).sample_write(500, filepath="shots5", obs_out_filepath="flips5")
    Path("one_kind.dem").write_text(endhw("circuit --dem -L 3 --px 0.05 --pz 0.05"))
    surface(p=0.003).compile_detector_sampler(seed=1).sample_write(500, filepath="shots", obs_out_filepath="flips")


def torchrun(processes, flags):
    return [*TORCHRUN, f"--nproc-per-node={processes}", "-m", "endhw.train", *flags.split()]


def assert_alike(first, second, recipe):
    """Each tensor must differ by a small share of how far training moved it."""
    endhw(f"train {recipe} --steps 1 --learning-rate 1e-12 --out start")
    start, first, second = map(load_file, ("start", first, second))
    assert first.keys() == second.keys()
    # A bias before a norm has no gradient but rounding noise, which Adam enlarges.
    for name in (name for name in first if "paper" not in recipe or not name.endswith((".bias", "_mean"))):
        moved, apart = (np.linalg.norm(first[name] - other[name]) for other in (start, second))
        assert apart <= 0.01 * moved, name
    assert sum(np.abs(first[name] - start[name]).sum() for name in first) > 0.1


@pytest.mark.parametrize("name", RECIPES)
def test_pytorch_reaches_the_weights_of_the_go_trainer(name):
    flags = f"{RECIPES[name]} --steps 6 --out"
    endhw(f"train {flags} go")
    assert trainer.train([*flags.split(), "pytorch"]) == 0
    assert_alike("go", "pytorch", RECIPES[name])


@pytest.mark.parametrize("name", ["compact", "memory"])
def test_two_processes_reach_the_weights_of_one(name):
    flags = f"{RECIPES[name]} --steps 6 --out"
    assert trainer.train([*flags.split(), "one"]) == 0
    run(*torchrun(2, f"{flags} two"))
    assert_alike("one", "two", RECIPES[name])


def test_a_killed_run_resumes_and_its_model_goes_to_hardware():
    flags = f"{SMALL} -L 3 --batch 32 --optimizer soap --steps 150 --checkpoint-every 1ms --out"
    checkpoint, deadline = Path("killed.checkpoint"), time.monotonic() + 300
    with subprocess.Popen(
        [sys.executable, "-m", "endhw.train", *flags.split(), "killed"], env=ENVIRONMENT, start_new_session=True
    ) as first:
        while not (checkpoint.exists() and b'steps\\":0,\\"shots' not in checkpoint.read_bytes()):
            assert first.poll() is None and time.monotonic() < deadline
            time.sleep(0.005)
        os.killpg(first.pid, signal.SIGKILL)
    assert not Path("killed").exists()
    assert trainer.train([*flags.split(), "killed"]) == 2  # it must not start again over an unfinished run
    assert trainer.train([*flags.split(), "killed", "--resume"]) == 0
    assert trainer.train([*flags.split(), "whole"]) == 0
    assert Path("killed").read_bytes() == Path("whole").read_bytes()
    endhw("quantize --model killed --shots 0 --out quantized")
    assert '"mismatches": 0' in endhw("cosim --model quantized --target zcu104 --multipliers 16 --shots 8 --json")


def test_bad_flags_stop_every_process():
    refused = run(*torchrun(2, "--steps 5 --channels 12"), status=1).stderr
    assert "choose a multiple of 8" in refused
    assert not list(Path().glob("model*"))
