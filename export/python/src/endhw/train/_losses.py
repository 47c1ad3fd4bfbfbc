"""Any endhw network with the losses of `endhw train`, as a function of one vector of values."""

import math
from dataclasses import dataclass, field

import torch
from torch import Tensor, nn
from torch.nn import functional

from .. import _heads, _lattice
from . import _trellis
from ._convolution import convolve, pick
from ._trainer import Fields, Group

_ACTIVATIONS = {"linear": lambda x: x, "relu": functional.relu, "gelu": functional.gelu}


@dataclass
class _Pass:
    """What one group's way through the layers gives, beside the last tensor."""

    group: Group
    excess: Tensor  # the sum of the squares by which rounded values pass their limits
    statistics: list[Tensor] = field(default_factory=list)


def _cross_entropy(log_odds_of_zero: Tensor, ones: Tensor) -> Tensor:
    return functional.binary_cross_entropy_with_logits(-log_odds_of_zero, ones, reduction="sum")


def _ends(outputs: Tensor, starts: Tensor, ends: Tensor) -> Tensor:
    rows = outputs.transpose(1, 2).flatten(0, 1)
    return pick(rows, torch.stack([starts, ends])).sum(0)


class Losses(nn.Module):
    """Maps groups of shots to their weighted loss, and to a tally.

    The tally has the observables' loss, the number of shots that are right, and the norms' statistics.
    """

    def __init__(self, network: Fields) -> None:
        super().__init__()
        self._network = network
        self.values = nn.Parameter(torch.zeros(network["values"]))

    def _arrays(self) -> list[dict[str, Tensor]]:
        """Each layer's arrays by name, and then the others. One split has one cheap gradient."""
        owners = [*self._network["layers"], self._network]
        spans = sorted((span, i, name) for i, owner in enumerate(owners) for name, span in owner["spans"].items())
        lengths = [length for (_, length), _, _ in spans]
        arrays: list[dict[str, Tensor]] = [{} for _ in owners]
        for (_, i, name), array in zip(spans, torch.split(self.values, lengths), strict=True):
            arrays[i][name] = array
        return arrays

    def forward(self, groups: list[Group]) -> tuple[Tensor, Tensor]:
        *layers, others = self._arrays()
        total, tally = 0 * self.values[0], self.values.new_zeros(2 + self._network["statistics"])
        for group in groups:
            way = _Pass(group, self.values.new_zeros(()))
            loss, plain_loss, right = self._score(self._trunk(way, layers, others), group, others)
            total = total + group.share * (loss + self._network["stream_penalty"] / 2 * way.excess)
            tally += torch.cat([plain_loss[None], right[None], *way.statistics]).detach()
        return total, tally

    def _trunk(self, way: _Pass, layers: list[dict[str, Tensor]], others: dict[str, Tensor]) -> Tensor:
        tables = way.group.tables
        quiet, fired = tables["levels"]
        tensors = [pick(torch.lerp(quiet, fired, way.group.detectors), tables["inputs"]).transpose(1, 2)]
        if "static_bias" in others:
            weights = others["static_weights"].view(len(others["static_bias"]), -1)
            hidden = functional.linear(tables["statics"], weights, others["static_bias"]).relu()
        for layer, arrays in zip(self._network["layers"], layers, strict=True):
            x = tensors[layer["input"]]
            if taps := layer["taps"]:
                bias = arrays["bias"]
                if "static" in arrays:
                    bias = functional.linear(hidden, arrays["static"].view(len(bias), -1), bias)[tables["kinds"], None]
                x = convolve(x, tables.get(f"taps{taps}"), arrays["weights"].view(layer["out"], taps, -1)) + bias
            if "gain" in arrays:
                x = self._normalise(way, x) * arrays["gain"] + arrays["shift"]
            if layer["skip"] >= 0:
                x = x + tensors[layer["skip"]]
            if step := layer["step"]:  # before the ReLU, so that a value rounded to 0 passes no gradient
                x = x + (torch.round(x.detach() / step) * step - x.detach())
            x = _ACTIVATIONS[layer["activation"]](x)
            if step:
                way.excess = way.excess + functional.softshrink(x, layer["limit"]).square().sum()
            tensors.append(x)
        return tensors[-1]

    def _normalise(self, way: _Pass, x: Tensor) -> Tensor:
        """Each shard has its own statistics, so the number of processes changes nothing."""
        shards = x.reshape(len(x), -1, way.group.shard, x.shape[2])
        variance, mean = torch.var_mean(shards, (0, 2), correction=0, keepdim=True)
        way.statistics += [each.sum((0, 1, 2)) * way.group.shard * way.group.share for each in (mean, variance)]
        return ((shards - mean) * torch.rsqrt(variance + self._network["norm_epsilon"])).view(x.shape)

    def _score(self, last: Tensor, group: Group, others: dict[str, Tensor]) -> tuple[Tensor, Tensor, Tensor]:
        """Returns all the losses with their weights, the observables' plain cross-entropy, and the shots right."""
        tables, head, scale = group.tables, self._network["head"], others["log_scale"].exp()
        ports, extras = last[..., : -self._network["guesses"]], last[..., -self._network["guesses"] :]
        if head in ("trellis", "cut-votes"):
            edges = _ends(ports, tables["from"], tables["to"]) + tables["priors"][:, None]
            gaps = torch.stack([_trellis.gap(edges, group.detectors, tables, i) for i in range(len(group.flips))])
            plain, right = _cross_entropy(scale * gaps, group.flips), ((gaps < 0) == group.flips).all(0).sum()
            loss = group.size * _cross_entropy(scale * gaps - group.margins * (1 - 2 * group.flips), group.labels)
        else:
            logits = scale.detach() * self._site_logits(ports, group, others)
            classes = (2 ** torch.arange(len(group.flips), device=last.device)[:, None] * group.flips).sum(0).long()
            loss = plain = functional.cross_entropy(logits, classes, reduction="sum")
            right = (logits.argmax(1) == classes).sum()
        if len(group.targets) and group.qubit_loss:
            if head == "trellis":
                guesses = edges + _ends(extras, tables["from"], tables["to"])
            else:
                guesses = _ends(extras, tables["guess_from"], tables["guess_to"])
            loss = loss + group.qubit_loss * _cross_entropy(guesses, group.targets)
        if group.check_loss:
            # On a torus each port faces one edge, so a check's edges are those of its ports.
            around = torch.cat([tables["from"], tables["to"]]).argsort().view(len(ports), -1) % len(edges)
            votes = _trellis.vote(edges[around], tables["max_vote"])
            loss = loss + group.check_loss * _cross_entropy(scale.detach() * votes, group.detectors)
        return loss, plain, right

    def _site_logits(self, scores: Tensor, group: Group, others: dict[str, Tensor]) -> Tensor:
        (sites, shots, classes), head = scores.shape, self._network["head"]
        if head == "dense":
            return functional.linear(scores.transpose(0, 1).flatten(1), others["dense"].view(classes, -1))
        if head == "average":
            return scores.mean(0)
        image = (shots, -1, math.isqrt(sites), math.isqrt(sites))
        twist = _lattice.twist(group.detectors.T.reshape(image).long())
        return _heads.twisted_average(scores.permute(1, 2, 0).reshape(image), twist)
