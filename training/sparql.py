"""From gold SPARQL to patterns. Each branch of a UNION is offered by itself, and the answers decide."""

from collections.abc import Iterator
from itertools import islice, product
from typing import Any

from rdflib import BNode, Literal, URIRef, Variable
from rdflib.paths import InvPath, SequencePath
from rdflib.plugins.sparql import prepareQuery
from rdflib.plugins.sparql.parserutils import CompValue

from qga.assembly.steps import Op
from qga.index import Index
from training.pattern import Name, Pattern, Point, Test, UnusableError

MAX_BRANCHES = 8
_PREFIXES = {"wd": "http://www.wikidata.org/entity/", "wdt": "http://www.wikidata.org/prop/direct/"}
_ORDERS = {"<": Op.LESS, "<=": Op.AT_MOST, "=": Op.EQUAL, ">=": Op.AT_LEAST, ">": Op.GREATER}
_SHOWN = {"Aggregate_Count": Op.SHOW_COUNT, "Aggregate_Sum": Op.SHOW_SUM, "Aggregate_Avg": Op.SHOW_AVERAGE}
_SHOWN |= {"Aggregate_Min": Op.SHOW_MINIMUM, "Aggregate_Max": Op.SHOW_MAXIMUM}

Triple = tuple[Any, Any, Any]


def sparql_patterns(sparql: str, index: Index) -> Iterator[Pattern]:
    try:
        algebra = prepareQuery(sparql, initNs=_PREFIXES).algebra
    except Exception:  # rdflib raises plain exceptions for what it cannot parse.
        return
    for triples in islice(_branches(algebra), MAX_BRANCHES):
        try:
            yield _pattern(algebra, triples, index)
        except (UnusableError, KeyError):  # A predicate that the graph lacks, or a shape that steps cannot express.
            continue


def _branches(node: CompValue) -> list[list[Triple]]:
    if node.name == "BGP":
        return [list(node["triples"])]
    if node.name == "Union":
        return _branches(node["p1"]) + _branches(node["p2"])
    if node.name == "Join":
        return [one + other for one, other in product(_branches(node["p1"]), _branches(node["p2"]))]
    inner = next((node[part] for part in ("p", "p1") if part in node), None)
    return _branches(inner) if isinstance(inner, CompValue) else [[]]


def _parts(node: object) -> Iterator[CompValue]:
    if isinstance(node, CompValue):
        yield node
    for inner in node.values() if isinstance(node, CompValue) else node if isinstance(node, list) else ():
        yield from _parts(inner)


def _hops(triple: Triple) -> Iterator[Triple]:
    subject, path, value = triple
    if isinstance(path, InvPath):
        yield from _hops((value, path.arg, subject))
    elif isinstance(path, SequencePath):
        stops = [subject, *(BNode() for _ in path.args[1:]), value]
        for hop in zip(stops, path.args, stops[1:], strict=False):
            yield from _hops(hop)
    else:
        yield triple


def _pattern(algebra: CompValue, triples: list[Triple], index: Index) -> Pattern:
    points: dict[Any, Point] = {}

    def point(term: Any) -> Point:
        if isinstance(term, Variable | BNode):
            return points.setdefault(term, Point())
        if isinstance(term, URIRef):
            return Point(names=[Name(str(term))])
        if isinstance(term.toPython(), str):
            return Point(names=[Name(str(term), "value")])
        return Point(tests=[Test(Op.EQUAL, _bound(term))])

    hops = [hop for triple in triples for hop in _hops(triple)]
    for subject, predicate, value in hops:
        if str(predicate) in index.type_predicates:
            point(subject).classes.append([index.class_ids[str(value)]])
        elif str(predicate) in index.label_predicates and isinstance(value, Literal):
            point(subject).names.append(Name(str(value), "label"))
        else:
            near, far = point(subject), point(value)
            if far in near.beyond():
                raise UnusableError
            near.join(2 * index.predicate_ids[str(predicate)], far)
    parts = list(_parts(algebra))
    for part in parts:
        is_test = part.name == "RelationalExpression" and part["op"] in _ORDERS
        if is_test and isinstance(part["expr"], Variable) and isinstance(part["other"], Literal):
            points[part["expr"]].tests.append(Test(_ORDERS[part["op"]], _bound(part["other"])))
    if algebra.name == "AskQuery":
        return Pattern(next(iter(points.values()), None) or near) if hops else Pattern(Point())
    aggregates = [part for part in parts if part.name in _SHOWN]
    asked = algebra["PV"][0]
    if asked in points:
        show = points[asked], Op.SHOW
    elif aggregates:
        show = points[aggregates[0]["vars"]], _SHOWN[aggregates[0].name]
    else:
        raise UnusableError
    order = next((part for part in parts if part.name == "OrderCondition"), None)
    kept = next((part for part in parts if part.name == "Slice"), None)
    if order and kept:
        op = Op.HIGHEST if order.order == "DESC" else Op.LOWEST
        bound = float(kept.start + 1 if kept.start else kept.length or 1)
        if asked in points and aggregates:
            show[0].sortings.append(Test(op, bound if bound > 1 else None, (points[aggregates[0]["vars"]], Op.COUNT)))
        else:
            key = order["expr"] if isinstance(order["expr"], Variable) else next(iter(order["expr"]["_vars"]), None)
            points[key].sortings.append(Test(op, bound if bound > 1 else None))
    return Pattern(show[0], [show])


def _bound(literal: Literal) -> float | str:
    try:
        return float(literal)
    except ValueError:
        return str(literal).removesuffix("-01-01").removesuffix("-12-31")
