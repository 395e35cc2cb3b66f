"""The network that prices each step. No parameter belongs to a predicate, an entity or a graph."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from qga.assembly.steps import CHOICE_FEATURES, OPS, STATE_FEATURES, STEP_KINDS
from qga.model.descriptions import KINDS, OWN_FEATURES, WORD_FEATURES
from qga.model.inputs import VECTOR_SIZE
from qga.model.matches import CLAIM, MATCH_FEATURES, SPAN
from qga.settings import MAX_WORDS

HEADS = 4
PAIR = 24
"""The width of what is known of one word beside one element."""
NEAR = 6
"""Words farther apart than this are alike to attention."""
AFFINITIES, AFFINITY_WIDTH = 3, 16
CLAIMS = 4
USE = 32
"""The width of what is known of one word at one step."""
HIDDEN = -1e4


def _mlp(given: int, hidden: int, made: int) -> nn.Sequential:
    return nn.Sequential(nn.Linear(given, hidden), nn.ReLU(), nn.Linear(hidden, made))


def _heads(x: Tensor) -> Tensor:
    return x.reshape(x.shape[0], -1, HEADS, x.shape[2] // HEADS).transpose(1, 2)


def _attend(queries: Tensor, keys: Tensor, values: Tensor, bias: Tensor) -> Tensor:
    weights = (_heads(queries) @ _heads(keys).transpose(2, 3) * 0.18 + bias).softmax(dim=3)
    return (weights @ _heads(values)).transpose(1, 2).flatten(2)


class WordLayer(nn.Module):
    """A transformer layer that knows only how far apart words are, so a phrase reads alike wherever it stands."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.norms = nn.ModuleList(nn.LayerNorm(width) for _ in range(2))
        self.project, self.merge = nn.Linear(width, 3 * width), nn.Linear(width, width)
        offsets = torch.arange(-NEAR, NEAR + 1.0)[:, None]
        self.by_offset = nn.Parameter(
            -(offsets - torch.tensor([-1.0, 1, 0, 0])).abs() * torch.tensor([1.5, 1.5, 0.4, 0])
        )
        self.feed = _mlp(width, 2 * width, width)

    def forward(self, words: Tensor, offsets: Tensor, hidden: Tensor) -> Tensor:
        bias = self.by_offset[offsets].permute(2, 0, 1) + hidden[:, None, None]
        queries, keys, values = self.project(self.norms[0](words)).chunk(3, dim=2)
        mixed: Tensor = words + self.merge(_attend(queries, keys, values, bias))
        fed: Tensor = self.feed(self.norms[1](mixed))
        return mixed + fed


class Encoder(nn.Module):
    def __init__(self, vocabulary: int, width: int) -> None:
        super().__init__()
        self.spelling = nn.Embedding(vocabulary, width)
        nn.init.normal_(self.spelling.weight, std=0.3)
        self.word_meaning = nn.Linear(VECTOR_SIZE, width + AFFINITIES * AFFINITY_WIDTH, bias=False)
        self.name_meaning = nn.Linear(VECTOR_SIZE, 48, bias=False)
        self.name_affinity = nn.Linear(96, AFFINITIES * AFFINITY_WIDTH, bias=False)
        self.word, self.neighbours = nn.Linear(WORD_FEATURES, width), nn.Linear(2 * width, width)
        self.element = nn.Linear(KINDS + OWN_FEATURES, KINDS * 48)
        self.element_mix = nn.Linear(48 + 96, width)
        self.pair = nn.Linear(MATCH_FEATURES + AFFINITIES, PAIR)
        self.pair_element, self.pair_word = nn.Linear(width, PAIR), nn.Linear(width, PAIR)
        self.pair_mix = nn.Linear(PAIR, PAIR)
        self.pair_bias = nn.Linear(PAIR, 2 * HEADS + CLAIMS - 2)
        self.layers = nn.ModuleList(WordLayer(width) for _ in range(3))
        self.from_elements, self.from_words = nn.Linear(width, width), nn.Linear(width, width)
        self.element_merge = nn.Linear(width + PAIR, width)
        self.norms = nn.ModuleList(nn.LayerNorm(width) for _ in range(3))
        self.drop = nn.Dropout(0.1)
        places = torch.arange(MAX_WORDS)
        self.offsets: Tensor
        self.register_buffer("offsets", (places - places[:, None]).clamp(-NEAR, NEAR) + NEAR, persistent=False)

    def forward(
        self,
        spellings: Tensor,
        words: Tensor,
        word_vectors: Tensor,
        elements: Tensor,
        name_vectors: Tensor,
        matches: Tensor,
    ) -> tuple[Tensor, ...]:
        return self.encode(spellings, words, word_vectors, elements, self.name_meaning(name_vectors), matches)

    def encode(
        self, spellings: Tensor, words: Tensor, word_vectors: Tensor, elements: Tensor, names: Tensor, matches: Tensor
    ) -> tuple[Tensor, ...]:
        """A spelling of 0 pads the words, and a row of zeros the elements."""
        present, kinds = (spellings > 0).float(), elements[..., :KINDS]
        hidden_words, hidden_elements = (1 - present) * HIDDEN, (1 - kinds.sum(dim=2)) * HIDDEN
        meaning = self.word_meaning(word_vectors) * 6
        width = self.word.out_features
        x = self.drop(self.spelling(spellings) + meaning[..., :width]) + self.word(words) * 2
        x = x * present[..., None]
        padded = functional.pad(x, (0, 0, 1, 1))
        x = x + self.neighbours(torch.cat((padded[:, :-2], padded[:, 2:]), dim=2)).relu()
        offsets = self.offsets[: words.shape[1], : words.shape[1]]
        x = self.layers[0](x, offsets, hidden_words)

        names = names.flatten(2) * 6
        own = (self.element(elements).unflatten(2, (KINDS, 48)) * kinds[..., None]).sum(dim=2).relu() * 3
        e = self.norms[0](self.element_mix(torch.cat((own, names), dim=2)))
        asked = meaning[..., width:].unflatten(2, (AFFINITIES, AFFINITY_WIDTH)).transpose(1, 2)
        offered = self.name_affinity(names).unflatten(2, (AFFINITIES, AFFINITY_WIDTH)).permute(0, 2, 3, 1)
        pairs = self.pair(torch.cat((matches * 4, (asked @ offered).permute(0, 2, 3, 1)), dim=3))
        pairs = pairs + (self.pair_element(e)[:, None] + self.pair_word(x)[:, :, None]) * 0.5
        pairs = self.pair_mix(pairs.relu()).relu() * present[..., None, None]
        biases = self.pair_bias(pairs).permute(0, 3, 1, 2)
        certain = (matches[..., CLAIM] + matches[..., SPAN])[:, None] * 4

        # Words and elements attend to each other by how they match.
        weights = (biases[:, :HEADS] + certain + hidden_elements[:, None, None]).softmax(dim=3)
        x = x + (weights @ _heads(self.from_elements(e))).transpose(1, 2).flatten(2)
        for layer in self.layers[1:]:
            x = layer(x, offsets, hidden_words)
        x = self.norms[1](x)
        weights = (
            (biases[:, HEADS : 2 * HEADS] + certain + hidden_words[:, None, :, None]).transpose(2, 3).softmax(dim=3)
        )
        read = (weights @ _heads(self.from_words(x))).transpose(1, 2).flatten(2)
        e = self.norms[2](e + read + self.element_merge(torch.cat((read.relu(), pairs.amax(dim=1)), dim=2)))

        learned = (biases[:, 2 * HEADS :] + certain - 3).sigmoid()
        claims = torch.cat((matches[..., CLAIM][:, None], matches[..., SPAN][:, None], learned), dim=1)
        return x, e, pairs.permute(0, 1, 3, 2).flatten(1, 2), claims.permute(0, 3, 2, 1).flatten(2), hidden_words


class Decoder(nn.Module):
    """Its second axis is the steps of one reading in training, and the readings of the beam in a search."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.kind = nn.Embedding(STEP_KINDS, width)
        self.pointed, self.state = nn.Linear(3 * width, width), nn.Linear(STATE_FEATURES, width)
        self.memory = nn.GRU(width, width, batch_first=True)
        self.of_word, self.of_use = nn.Linear(width, 2 * USE), nn.Linear(CLAIMS + 9, 2 * USE)
        self.of_memory, self.of_thought = nn.Linear(width, USE), nn.Linear(width, USE)
        self.ask, self.attention_bias = nn.Linear(width, HEADS * USE), nn.Linear(USE, HEADS)
        self.keys = nn.Linear(width, HEADS * USE)
        self.think = _mlp(3 * width + 2 * USE, 2 * width, width)
        self.norm = nn.LayerNorm(width)
        self.gates = nn.Linear(USE, PAIR)
        self.scores = nn.Linear(width, OPS + width + CHOICE_FEATURES + 2)
        self.drop = nn.Dropout(0.1)
        places = torch.arange(float(MAX_WORDS))
        self.fading: Tensor
        self.register_buffer("fading", (0.5 ** (places - places[:, None] - 1).clamp(min=0)).triu(1), persistent=False)

    def read(self, elements: Tensor, kinds: Tensor, pointers: Tensor, state: Tensor) -> tuple[Tensor, Tensor]:
        """The GRU's input, and the pointers as rows of one 1 or none."""
        chosen = (pointers.flatten(1)[..., None] == torch.arange(elements.shape[1])).float()
        pointed = (chosen @ elements).reshape(kinds.shape[0], kinds.shape[1], -1)
        return self.kind(kinds) + self.pointed(pointed) + self.state(state), chosen

    def score(
        self, encoded: tuple[Tensor, ...], given: Tensor, memory: Tensor, chosen: Tensor, choices: Tensor
    ) -> Tensor:
        words, elements, pairs, claims, hidden_words = encoded
        batch, steps, count = given.shape[0], given.shape[1], words.shape[1]
        # How far each word is used up, and how near it is to the words of the last step and of this vertex.
        used = ((choices[..., -1] * 4) @ claims).reshape(batch, steps, count, CLAIMS).clamp(max=2)
        focus = (chosen @ torch.unflatten(claims, 2, (-1, CLAIMS))[..., :3].amax(dim=3)).reshape(batch, steps, 3, count)
        fading = self.fading[:count, :count]
        near = torch.cat((focus, focus @ fading, focus @ fading.T), dim=2).transpose(2, 3)
        uses = self.of_word(words)[:, None] + self.of_use(torch.cat((used, near), dim=3) * 3)
        present = (hidden_words == 0).float()[:, None, :, None]

        first = (uses[..., :USE] + self.of_memory(memory)[:, :, None]).relu() * present
        bias = self.attention_bias(first).permute(0, 3, 1, 2) + hidden_words[:, None, None]
        read = _attend(self.ask(memory), self.keys(words), words, bias)
        known = torch.cat((given, memory, read, first.amax(dim=2), first.sum(dim=2) * 0.2), dim=2)
        thought = self.norm(memory + self.think(self.drop(known)))

        gates = self.gates((uses[..., USE:] + self.of_thought(thought)[:, :, None]).relu()) * present
        ops, query, weights, overall = self.scores(thought).split([OPS, words.shape[2], CHOICE_FEATURES, 2], dim=2)
        pointing = gates.flatten(2) @ pairs * 0.3 + query @ elements.transpose(1, 2) * 0.1
        fitting = (choices * weights[:, :, None]).sum(dim=3) * 2
        # Whether a vertex has a link at all says more than how often.
        possible = (choices[..., 0] + choices[..., 4] > 0).float() * overall[..., :1] + overall[..., 1:]
        return torch.cat((ops, pointing + fitting + possible), dim=2)

    def along(
        self, encoded: tuple[Tensor, ...], kinds: Tensor, pointers: Tensor, state: Tensor, choices: Tensor
    ) -> Tensor:
        """The scores at every step of known readings."""
        given, chosen = self.read(encoded[1], kinds, pointers, state)
        return self.score(encoded, given, self.memory(given)[0], chosen, choices)

    def forward(
        self,
        words: Tensor,
        elements: Tensor,
        pairs: Tensor,
        claims: Tensor,
        hidden_words: Tensor,
        memory: Tensor,
        kinds: Tensor,
        pointers: Tensor,
        state: Tensor,
        choices: Tensor,
    ) -> tuple[Tensor, Tensor]:
        """One step of each reading in the beam."""
        given, chosen = self.read(elements, kinds, pointers, state)
        gru = dict(self.memory.named_parameters())
        new = functional.linear(given, gru["weight_ih_l0"], gru["bias_ih_l0"]).chunk(3, dim=2)
        old = functional.linear(memory, gru["weight_hh_l0"], gru["bias_hh_l0"]).chunk(3, dim=2)
        proposed = (new[2] + (new[0] + old[0]).sigmoid() * old[2]).tanh()
        memory = proposed + (new[1] + old[1]).sigmoid() * (memory - proposed)
        return self.score((words, elements, pairs, claims, hidden_words), given, memory, chosen, choices), memory


class Network(nn.Module):
    def __init__(self, vocabulary: list[str], width: int = 128) -> None:
        super().__init__()
        self.vocabulary, self.width = vocabulary, width
        self.encoder, self.decoder = Encoder(len(vocabulary) + 2, width), Decoder(width)
