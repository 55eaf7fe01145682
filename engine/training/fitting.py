"""What the stages share: parameters, the optimiser, and the stored form of the weights."""

import time
from collections.abc import Callable, Collection, Mapping
from functools import cache
from typing import Any

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from spellwright.model.notes import Floats
from spellwright.networks.arrays import Float32s

Parameters = dict[str, Tensor]
_FEWEST = 2


def scaled(count: float, size: float) -> int:
    """How many steps or exercises a run of this size takes, where a full one takes `count`."""
    return max(_FEWEST, int(count * size))


def seeded(seed: int) -> Generator:
    torch.manual_seed(seed)
    return np.random.default_rng(seed)


@cache
def quick_type() -> torch.dtype:
    """A processor that has 16-bit products trains over twice as fast with them."""
    return torch.bfloat16 if torch.cpu.get_capabilities().get("avx512_bf16") else torch.float32


def layer(name: str, inputs: int, outputs: int, scale: float = 1.0) -> Parameters:
    """A linear layer's parameters, named as the engine reads them."""
    matrix = torch.randn(inputs, outputs) * scale / inputs**0.5
    return {name: matrix, f"{name}_bias": torch.zeros(outputs)}


def fit(
    parameters: Parameters,
    loss_of_step: Callable[[], Tensor],
    steps: int,
    rate: float,
    decay: float = 0.0,
    report: Callable[[], str] | None = None,
    hidden: Collection[str] = (),
) -> None:
    """AdamW, with a short warm-up and then a rate that falls linearly to 0.

    Muon moves the matrices named in `hidden`, which then need fewer steps.
    """
    tensors = [tensor.requires_grad_() for tensor in parameters.values()]
    others = [tensor for name, tensor in parameters.items() if name not in hidden]
    optimisers: list[Any] = [torch.optim.AdamW(others, rate, weight_decay=decay, fused=True)]
    if matrices := [parameters[name] for name in hidden]:
        optimisers.append(torch.optim.Muon(matrices, rate, decay, adjust_lr_fn="match_rms_adamw"))
    losses = []
    for step in range(steps):
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate * min(20 * (step + 1) / steps, 1 - step / steps)
            optimiser.zero_grad()
        loss = loss_of_step()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(tensors, 1.0)
        for optimiser in optimisers:
            optimiser.step()
        losses.append(loss.item())
        if report and (step + 1) % max(1, steps // 4) == 0:
            log(f"step {step + 1}: loss {np.mean(losses):.4f}; {report()}")
            losses.clear()


def descend(loss: Callable[[Floats], float], start: list[float], strides: list[float]) -> Floats:
    """Coordinate descent: walk each way while it helps, then halve the strides."""
    values = np.array(start)
    least = loss(values)
    for scale in (1, 0.5, 0.25):
        for stride in scale * np.diag(strides):
            for move in (stride, -stride):
                while (tried := loss(values + move)) < least - 1e-7:
                    values, least = values + move, tried
    return values


def as_arrays(parameters: Mapping[str, Any]) -> dict[str, Float32s]:
    """Rounded as they will be stored, so that later stages see what the engine will."""
    plain = {k: v.detach().numpy() if torch.is_tensor(v) else v for k, v in parameters.items()}
    return {name: np.asarray(value, np.float16).astype(np.float32) for name, value in plain.items()}


def log(text: str) -> None:
    print(f"[{time.process_time():5.0f} s] {text}", flush=True)
