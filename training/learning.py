"""Gradient descent on the probability of the right steps."""

import random
from pathlib import Path

import torch
from torch import Tensor
from torch.nn import functional
from tqdm import tqdm

from qga.model.network import UNKNOWN
from training.batches import PAD_STEP, Pool, by_size, padded
from training.muon import Muon
from training.network import Network

RATE, WARM_UP, DECAY = 3e-3, 100, 0.1
CHECKPOINT_EVERY = 500
NO_VECTORS, NO_WORD_VECTOR, NO_NAME_VECTOR, NO_SPELLING = 0.15, 0.12, 0.15, 0.06
"""How often each is hidden, so that the network leans on matches, which carry over to new graphs and other models."""
SMOOTHING = 0.01


def scores_of(network: Network, batch: dict[str, Tensor], vectors: Tensor) -> Tensor:
    spellings, meanings, names = batch["spellings"], batch["meanings"], batch["names"]
    if network.training:
        seen = torch.rand(len(meanings), 1) > NO_VECTORS
        meanings = meanings * seen * (torch.rand(meanings.shape) > NO_WORD_VECTOR)
        names = names * seen[..., None] * (torch.rand(names.shape) > NO_NAME_VECTOR)
        is_hidden = (torch.rand(spellings.shape) < NO_SPELLING) & (batch["meanings"] > 0)
        spellings = torch.where(is_hidden, UNKNOWN, spellings)
    distinct, places = torch.unique(names, return_inverse=True)
    projected = functional.embedding(places, network.encoder.name_meaning(vectors[distinct]))
    encoded = network.encoder.encode(
        spellings, batch["words"], vectors[meanings], batch["elements"], projected, batch["matches"]
    )
    scores = network.decoder.along(encoded, batch["kinds"], batch["pointers"], batch["state"], batch["choices"])
    return scores.masked_fill(~batch["allowed"], -1e4)


def _loss(scores: Tensor, batch: dict[str, Tensor]) -> Tensor:
    logarithms, allowed = scores.log_softmax(dim=2), batch["allowed"]
    right = functional.nll_loss(
        logarithms.flatten(0, 1), batch["steps"].flatten(), ignore_index=PAD_STEP, reduction="sum"
    )
    spread = -((logarithms * allowed).sum(dim=2) / allowed.sum(dim=2).clamp(min=1)).sum()
    return (right + SMOOTHING * spread) / len(scores)


class Learner:
    """It resumes from its checkpoint, if that exists."""

    def __init__(self, network: Network, steps: int, checkpoint: Path, seed: int, rate: float = RATE) -> None:
        self.network, self.steps, self.step = network, steps, 0
        self._checkpoint, self._seed, self._rate = checkpoint, seed, rate
        self._vocabulary = {word: number for number, word in enumerate(network.vocabulary, UNKNOWN + 1)}
        is_matrix = {
            p: p.ndim == 2 and min(p.shape) >= 24 and not name.endswith(("spelling.weight", "kind.weight"))
            for name, p in network.named_parameters()
        }
        self._optimisers = [
            Muon([p for p in is_matrix if is_matrix[p]], DECAY),
            torch.optim.AdamW(
                [p for p in is_matrix if not is_matrix[p]], betas=(0.9, 0.98), weight_decay=0.01, fused=True
            ),
        ]
        if checkpoint.exists():
            saved = torch.load(checkpoint)
            network.load_state_dict(saved["network"])
            for optimiser, state in zip(self._optimisers, saved["optimisers"], strict=True):
                optimiser.load_state_dict(state)
            self.step = saved["step"]

    def run(self, pool: Pool, until: int) -> None:
        with tqdm(total=self.steps, initial=self.step, desc="training", unit="batch", mininterval=10) as progress:
            while self.step < until:
                # Seeded afresh at each checkpoint, so that a resumed run is the same run.
                torch.manual_seed(self._seed + self.step)
                batches, losses = pool.drawn(random.Random(self._seed + self.step)), []
                self.network.train()
                for _ in range(min(CHECKPOINT_EVERY, until - self.step)):
                    losses.append(self._learn(padded(next(batches), self._vocabulary), pool.vectors))
                    progress.update()
                self._save()
                held_out = ", ".join(f"{group} {share:.3f}" for group, share in self.exact(pool).items())
                progress.write(f"batch {self.step}: loss {sum(losses) / len(losses):.3f}; all steps right: {held_out}")

    def _learn(self, batch: dict[str, Tensor], vectors: Tensor) -> float:
        self.step += 1
        for group in (group for optimiser in self._optimisers for group in optimiser.param_groups):
            group["lr"] = self._rate * min(self.step / WARM_UP, 1.0, 1.5 * (1 - self.step / self.steps) + 0.01)
        loss = _loss(scores_of(self.network, batch, vectors), batch)
        self.network.zero_grad()
        loss.backward()  # type: ignore[no-untyped-call]
        torch.nn.utils.clip_grad_norm_(self.network.parameters(), 3.0, foreach=True)
        for optimiser in self._optimisers:
            optimiser.step()
        return loss.item()

    def _save(self) -> None:
        saved = {
            "network": self.network.state_dict(),
            "optimisers": [each.state_dict() for each in self._optimisers],
            "step": self.step,
        }
        torch.save(saved, partial := self._checkpoint.with_suffix(".partial"))
        partial.replace(self._checkpoint)

    @torch.no_grad()
    def exact(self, pool: Pool) -> dict[str, float]:
        """For each group that is not learned from, the share of examples whose every step is the likeliest."""
        self.network.eval()
        shares = {}
        for group in sorted({each.group for each in pool.items if "held out" in each.group}):
            items, right = [each for each in pool.items if each.group == group], 0
            for own in by_size(items):
                batch = padded(own, self._vocabulary)
                chosen = scores_of(self.network, batch, pool.vectors).argmax(dim=2)
                right += int(((chosen == batch["steps"]) | (batch["steps"] == PAD_STEP)).all(dim=1).sum())
            shares[group] = right / len(items)
        return shares
