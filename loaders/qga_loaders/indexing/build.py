"""The steps of building an index, in order."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import fields
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from rdflib import RDFS

from qga.index import Class, Index, Predicate
from qga.linking.name_vectors import write_name_vectors
from qga_loaders.indexing.catalogue import describe_schema
from qga_loaders.indexing.classes import find_classes, find_schema
from qga_loaders.indexing.deriving import PARENT, derive
from qga_loaders.indexing.encoding import encode
from qga_loaders.indexing.label_index import write_names
from qga_loaders.indexing.labelling import find_labelling
from qga_loaders.indexing.local import local_tables
from qga_loaders.indexing.relations import find_relations
from qga_loaders.indexing.statistics import predicate_statistics
from qga_loaders.indexing.tables import Tables, rows
from qga_loaders.indexing.text import write_text
from qga_loaders.indexing.traits import write_traits
from qga_loaders.indexing.vectors import sample_graph, write_vectors
from qga_loaders.indexing.vertices import number_vertices, write_nodes
from qga_loaders.indexing.vocabulary import find_vocabulary
from qga_loaders.indexing.wikibase import find_wikibase
from qga_loaders.indexing.writer import IndexWriter
from qga_loaders.profiles import choose, resolve
from qga_loaders.reporting.progress import Progress
from qga_loaders.transe import DIMENSION

OpenTables = Callable[[Path, Path, int], AbstractContextManager[Tables]]
"""From the staged folder, a scratch folder and an amount of memory."""

OVERHEAD = 400 << 20
"""Python, its libraries and the batches in flight."""
LEAST_WORKING_MEMORY = 256 << 20
SQL_SHARE, TRAINING_SHARE = 0.55, 0.25
"""Of the rest. An engine's own count of its memory runs low, so the shares leave some over."""


def build_index(
    staged: Path,
    out: Path,
    *,
    profile: str | Path | None,
    memory: int,
    progress: Progress,
    model: str | None,
    open_tables: OpenTables = local_tables,
) -> dict[str, Any]:
    """Index a folder of staged Parquet files. The result depends on the set of triples, not on their order."""
    out.mkdir(parents=True, exist_ok=True)
    working = working_memory(memory)
    with (
        TemporaryDirectory(prefix="scratch-", dir=out) as scratch,
        open_tables(staged, Path(scratch), int(working * SQL_SHARE)) as tables,
    ):
        summary = _write_index(tables, IndexWriter(out), profile, int(working * TRAINING_SHARE), progress)
    index = Index(out)
    for iri in resolve(profile).get("synonyms", ()):
        is_replaced = iri == str(RDFS.subClassOf) and PARENT in index.predicate_ids
        if (
            not is_replaced
            and iri not in index.predicate_ids
            and iri not in index.class_ids
            and index.node(iri) is None
        ):
            progress.warn(f"the profile has synonyms for {iri}, which the graph does not use")
    with progress.stage("embedding names"):
        write_name_vectors(index, model)
    return summary


def working_memory(memory: int) -> int:
    return max(memory - OVERHEAD, LEAST_WORKING_MEMORY)


def _write_index(
    tables: Tables, writer: IndexWriter, wanted: str | Path | None, training_memory: int, progress: Progress
) -> dict[str, Any]:
    with progress.stage("indexing text", None, "literals") as advance:
        all_predicates = [iri for (iri,) in rows(tables, "SELECT DISTINCT p FROM staged")]
        profile = choose(wanted, all_predicates, find_wikibase(tables, all_predicates))
        text = write_text(tables, writer, all_predicates, profile, advance)

    with progress.stage("numbering terms"):
        derived, profile = derive(tables, all_predicates, profile)
        encoding = encode(tables, sorted({*all_predicates, *derived}), profile)

    with progress.stage("surveying the graph", 5, "steps") as advance:
        find_schema(tables, encoding, profile)
        is_ontology = find_vocabulary(tables, encoding, profile)
        found_classes = find_classes(tables, encoding, profile, is_ontology)
        advance(1)
        labelling = find_labelling(tables, encoding, profile)
        advance(1)
        relations, of_vocabulary = find_relations(tables, encoding, profile, labelling, is_ontology)
        tables.drop("literals")
        advance(1)
        nodes, ordinary_nodes = number_vertices(tables, encoding, profile)
        advance(1)
        measured = dict(zip(relations, predicate_statistics(tables, encoding, len(relations)), strict=True))
        predicates, classes = describe_schema(
            tables,
            encoding,
            profile,
            labelling.labels,
            measured,
            found_classes,
            of_vocabulary=of_vocabulary,
            is_ontology=is_ontology,
        )
        tables.drop("links", "typed")
        advance(1)

    with progress.stage("indexing names", 2, "steps") as advance:
        write_nodes(tables, writer, encoding, nodes)
        advance(1)
        names = write_names(tables, writer, encoding, profile)
        tables.drop("terms", "texts", "labels", "aliases", "pointers")
        advance(1)

    with progress.stage("counting traits"):
        write_traits(tables, writer, nodes, len(predicates), len(classes))
        noise = [number for number, predicate in enumerate(predicates) if predicate.noise]
        sample = sample_graph(tables, nodes, noise, training_memory)
        tables.drop("facts", "attributes")
    write_vectors(tables, writer, sample, len(predicates), 2 * len(predicates) + len(classes), progress)

    writer.finish(
        {
            "profile": profile.name,
            "type_predicates": encoding.present(profile.types) or profile.types[:1],
            "label_predicates": labelling.labels,
            "languages": encoding.languages,
            "literal_forms": encoding.forms,
            "text": text,
            "ordinary_nodes": ordinary_nodes,
            "is_ontology": is_ontology,
            "dimension": DIMENSION,
            "predicates": [_as_json(predicate) for predicate in predicates],
            "classes": [_as_json(kind) for kind in classes],
        }
    )
    return {
        "profile": profile.name,
        "nodes": nodes,
        "names": names,
        "predicates": len(predicates),
        "classes": len(classes),
        "vectors": sample.nodes,
    }


def _as_json(entry: Predicate | Class) -> dict[str, Any]:
    return {field.name: getattr(entry, field.name) for field in fields(entry)}
