"""Running programs, timing them, and printing tables."""

import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float  # at the peak


def run(*command: object) -> str:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(map(str, command))}\n{done.stderr}")
    return done.stdout


def timed(*command: object) -> Cost:
    """Asks GNU time for the memory, since a child of this process would inherit its high-water mark."""
    began = time.perf_counter()
    kilobytes = run("/usr/bin/time", "-f", "\n%M", "-o", "/dev/stdout", *command).split()[-1]
    return Cost(time.perf_counter() - began, int(kilobytes) / 1024)


def own_rate(**flags: object) -> float:
    """Runs a job of main.go."""
    return float(run("endhw-bench", *(f"-{name}={value}" for name, value in flags.items())))


def medians(*jobs: Callable[[], float], turns: int = 5) -> list[float]:
    """The jobs take turns, since a shared host changes speed from one second to the next."""
    results = [[job() for job in jobs] for _ in range(turns)]
    return [median(each) for each in zip(*results, strict=True)]


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))
