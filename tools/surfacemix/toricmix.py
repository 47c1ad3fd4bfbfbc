"""Writes a seeded random mix of toric codes with perfect measurements and uneven noise, to train on.

    python tools/surfacemix/toricmix.py --out mix --count 600 --seed 1

A file is named for its number, noise and size. It depends only on the flags and its number.
"""

import argparse
import math
import random
from collections.abc import Callable
from pathlib import Path

from surfacemix import between, pick, weights_of

# The rates of independent X, Y and Z errors on a qubit, before scaling.
Rates = tuple[float, float, float]
EVEN: Rates = (1, 1, 1)
ERASED: Rates = (math.inf, math.inf, math.inf)
NOISELESS: Rates = (0, 0, 0)


def any_channel(rng: random.Random) -> Rates:
    return rng.choice((EVEN, EVEN, EVEN, lopsided(rng), unlinked(rng)))


def lopsided(rng: random.Random) -> Rates:
    bias = between(rng, 2, 500)
    return rng.choice(((bias, 1, 1), (1, 1, bias), (bias, 1, 1), (1, 1, bias), (1, bias, 1)))


def unlinked(rng: random.Random) -> Rates:
    return rng.choice(((1, 0, 1), (1, 0, 1), (1, 0, between(rng, 0.2, 5)), (1, 0, 0), (0, 0, 1)))


def uneven(rng: random.Random, qubits: int) -> list[Rates]:
    (x, y, z), spread, apart = any_channel(rng), rng.uniform(0.2, 1.5), rng.choice((0, 0, 0.5, 1.5))
    factors = [rng.lognormvariate(0, spread) for _ in range(qubits)]
    return [(f * x * rng.lognormvariate(0, apart), f * y * rng.lognormvariate(0, apart), f * z) for f in factors]


def sprinkled(rng: random.Random, qubits: int, odd: Rates, share: float) -> list[Rates]:
    usual = any_channel(rng)
    return [odd if rng.random() < share else usual for _ in range(qubits)]


def hot(rng: random.Random, qubits: int) -> list[Rates]:
    heat = between(rng, 4, 100)
    return sprinkled(rng, qubits, (heat, heat, heat), between(rng, 0.03, 0.3))


def xzzx(rng: random.Random, qubits: int) -> list[Rates]:
    bias = between(rng, 3, 1000)
    return [(1, 1, bias) if q < qubits // 2 else (bias, 1, 1) for q in range(qubits)]


def deformed(rng: random.Random, qubits: int) -> list[Rates]:
    bias = between(rng, 3, 1000)
    choices: list[Rates] = [(bias, 1, 1), (1, 1, bias), (1, bias, 1)]
    return rng.choices(choices[: rng.choice((2, 3))], k=qubits)


NOISES: dict[str, Callable[[random.Random, int], list[Rates]]] = {
    "even": lambda rng, qubits: [EVEN] * qubits,
    "biased": lambda rng, qubits: [lopsided(rng)] * qubits,
    "independent": lambda rng, qubits: [unlinked(rng)] * qubits,
    "uneven": uneven,
    "hot": hot,
    "erased": lambda rng, qubits: sprinkled(rng, qubits, ERASED, rng.uniform(0.03, 0.42)),
    "noiseless": lambda rng, qubits: sprinkled(rng, qubits, NOISELESS, between(rng, 0.02, 0.4)),
    "xzzx": xzzx,
    "deformed": deformed,
}


def chance(rate: float) -> float:
    return -math.expm1(-2 * rate) / 2


def entropy(p: float) -> float:
    return -p * math.log2(p) - (1 - p) * math.log2(1 - p) if p > 0 else 0


def scale_for(qubits: list[Rates], bits: float) -> float:
    """Finds the scale at which the noisier kind of edge has so many bits of entropy. Near 0.5 lies the threshold."""
    low, high = 1e-4 / max(1, *(sum(rates) for rates in qubits if rates != ERASED)), 1.0
    for _ in range(16):
        scale = math.sqrt(low * high)
        worst = max(sum(entropy(chance(scale * (q[1] + q[part]))) for q in qubits) for part in (0, 2))
        low, high = (scale, high) if worst < bits * len(qubits) else (low, scale)
    return low


def error_model(rows: int, columns: int, qubits: list[Rates], scale: float) -> str:
    """In the order of `endhw circuit`, without coordinates."""
    sites = rows * columns

    def targets(plane: int, r: int, c: int, step: tuple[int, int], line: int, observable: int) -> str:
        ends = [plane * sites + y % rows * columns + x % columns for y, x in ((r, c), (r + step[0], c + step[1]))]
        return f"D{ends[0]} D{ends[1]}" + (f" L{observable}" if line == 0 else "")

    lines = []
    for q, rates in enumerate(qubits):
        r, c = divmod(q % sites, columns)
        if q < sites:
            x, z = targets(1, r, c, (-1, 0), r, 3), targets(0, r, c, (0, 1), c, 1)
        else:
            x, z = targets(1, r, c, (0, -1), c, 2), targets(0, r, c, (1, 0), r, 0)
        errors = zip(rates, (x, f"{x} ^ {z}", z), strict=True)
        lines += [f"error({chance(scale * rate):.5g}) {flipped}" for rate, flipped in errors if rate > 0]
    return "\n".join([*lines, f"detector D{2 * sites - 1}", "logical_observable L3", ""])


def random_model(rng: random.Random, flags: argparse.Namespace) -> tuple[str, str]:
    """Returns a name and the text of an error model."""
    noise, rows = pick(rng, flags.noises), int(pick(rng, flags.distances))
    columns = rows if rng.random() < 0.8 else min(64, rows + rng.randint(1, 4))
    qubits = NOISES[noise](rng, 2 * rows * columns)
    bits = rng.uniform(0.3, 0.52) if rng.random() < 0.8 else between(rng, 0.01, 0.3)
    return f"{noise}_{rows}x{columns}", error_model(rows, columns, qubits, scale_for(qubits, bits))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("--out", type=Path, required=True, help="the folder to write to")
    parser.add_argument("--count", type=int, default=900, help="error models")
    parser.add_argument("--seed", type=int, default=1, help="another gives another mix")
    for flag, names, default in (
        ("--distances", map(str, range(3, 65)), "3=2,4=3,5=6,6=7,7=11,8=11,9=12,10=11,11=11,13=12,15=8,17=6"),
        (
            "--noises",
            NOISES,
            "even=6,biased=10,independent=14,uneven=18,hot=7,erased=24,noiseless=5,xzzx=11,deformed=5",
        ),
    ):
        parser.add_argument(flag, type=weights_of(names), default=default, help="the weight of each")
    flags = parser.parse_args()
    flags.out.mkdir(parents=True, exist_ok=True)
    for number in range(flags.count):
        name, text = random_model(random.Random(f"{flags.seed} {number}"), flags)
        (flags.out / f"{number:04}_{name}.dem").write_text(text)


if __name__ == "__main__":
    main()
