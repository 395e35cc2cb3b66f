"""Muon (Jordan et al., 2024): momentum, made orthogonal for each matrix.

PyTorch's own works in bfloat16, which most processors only emulate.
"""

import torch
from torch import Tensor

MOMENTUM = 0.93
_QUINTIC = 3.4445, -4.7750, 2.0315
_ITERATIONS = 4


def _orthogonal(matrices: Tensor) -> Tensor:
    """Newton–Schulz iteration, on a stack of matrices that are no taller than wide."""
    a, b, c = _QUINTIC
    x: Tensor = matrices / (matrices.norm(dim=(1, 2), keepdim=True) + 1e-7)
    for _ in range(_ITERATIONS):
        gram = x @ x.mT
        x = torch.baddbmm(x, torch.baddbmm(gram, gram, gram, beta=b, alpha=c), x, beta=a)
    return x


class Muon(torch.optim.Optimizer):
    def __init__(self, matrices: list[torch.nn.Parameter], weight_decay: float) -> None:
        shapes = sorted({matrix.shape for matrix in matrices})
        groups = [{"params": [matrix for matrix in matrices if matrix.shape == shape]} for shape in shapes]
        super().__init__(groups, {"lr": 0.0, "weight_decay": weight_decay})

    @torch.no_grad()
    def step(self) -> None:  # type: ignore[override]
        for group in self.param_groups:
            matrices = group["params"]
            gradients = torch.stack([matrix.grad for matrix in matrices])
            momentum = self.state[matrices[0]].setdefault("momentum", torch.zeros_like(gradients))
            ahead = gradients + MOMENTUM * momentum.mul_(MOMENTUM).add_(gradients)
            rows, columns = matrices[0].shape
            updates = _orthogonal(ahead) if rows <= columns else _orthogonal(ahead.mT).mT
            # Scaled to the size of AdamW's steps, so that one rate serves both.
            rate = group["lr"] * 0.25 * max(rows, columns) ** 0.5
            for matrix, update in zip(matrices, updates, strict=True):
                matrix.mul_(1 - group["lr"] * group["weight_decay"]).sub_(update, alpha=rate)
