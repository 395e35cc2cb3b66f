"""Which elements go together on one vertex, by the index's statistics."""

import numpy as np

from qga.index import Index
from qga.linking.candidates import Candidates
from qga.linking.links import Links
from qga.linking.schema_names import Floats

FIT_FEATURES = 4
SHARE, SHARE_BACK, PEERS, RETURNS = range(FIT_FEATURES)
PEER_TRAITS = 3


def element_fit(index: Index, links: Links, found: Candidates) -> Floats:
    """For a vertex that one element reached or described (rows), each element that could come next (columns).

    The features are the root of the share of such vertices that fit the next, the same the other way round, the share
    among things like a named one, and whether a link goes back the way that the first came.
    """
    _, classes, named, end = found.starts[:4]
    roles = np.array(found.links, np.intp)
    kinds = np.array(found.classes, np.intp) + links.count
    reached, left = np.concatenate((roles ^ 1, kinds)), np.concatenate((roles, kinds))
    traits = np.concatenate((left, roles ^ 1))
    arrivals = np.concatenate((np.arange(named, named + classes), np.arange(classes, named)))

    fit = np.zeros((found.starts[-1] + 1, found.starts[-1], FIT_FEATURES), np.float32)
    both = index.together(reached.tolist(), left)
    fit[:named, :named, SHARE] = fit[:named, :named, PEERS] = np.sqrt(both / links.sizes[reached, None])
    fit[:named, :named, SHARE_BACK] = np.sqrt(both / links.sizes[left])
    fit[:classes, :classes, RETURNS] = links.reverse[roles, None] == roles

    own = np.zeros(len(links.sizes), np.float32)
    peers, counts = [], np.zeros((end - named, len(traits)), np.float32)
    for row, each in zip(counts, found.named, strict=True):
        held = [index.traits(node) for node in each.nodes[:8]]
        for has, times in held:
            own[has] += times
        row[:] = own[traits]
        for has, _ in held:
            own[has] = 0
        peers += _peer_traits(links, held[0][0])
    if peers and len(traits):
        alike = index.together([max(trait, 0) for trait in peers], traits) / links.sizes[peers, None]
        alike = np.sqrt((alike * (np.array(peers)[:, None] >= 0)).reshape(end - named, PEER_TRAITS, -1).max(axis=1))
        many = np.minimum(1, np.log1p(counts) / np.log(200))
        for feature, values in (SHARE, counts > 0), (SHARE_BACK, many), (PEERS, alike):
            fit[named:end, :named, feature] = values[:, :named]
            fit[:named, named:end, feature] = values[:, arrivals].T
    return np.minimum(fit, 1, out=fit)


def _peer_traits(links: Links, traits: np.ndarray) -> list[int]:
    """Its smallest classes that others have too, or else its commonest roles; -1 where it has too few."""
    split = traits.searchsorted(links.count)
    classes, roles = traits[split:], traits[:split]
    classes = classes[links.sizes[classes] > 1]
    sizes = links.sizes[classes]
    chosen = classes[np.argsort(sizes + 1e6 * (sizes < 5), kind="stable")] if len(classes) else roles
    return [*chosen[:PEER_TRAITS].tolist(), *[-1] * PEER_TRAITS][:PEER_TRAITS]
