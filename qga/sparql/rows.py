"""The rows of a table, with the keys that sort them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from qga.query_graph import Column, Measure, Order
from qga.sparql import conditions, measures
from qga.sparql.columns import Reason
from qga.sparql.joins import Body
from qga.sparql.patterns import Patterns
from qga.sparql.syntax import as_double, cast, direction, group, grouped, quantity, select, union

_FAR = "1.0e300"


@dataclass(frozen=True)
class Rows:
    lines: list[str]
    """A SELECT."""
    cells: list[str]
    """The variable of each column, and then of each reason."""
    keys: list[tuple[str, bool]]
    """The variable of each sort key, which is always bound, and whether it descends."""

    def order(self) -> str:
        return " ".join(direction(key, descending) for key, descending in self.keys)


def rows(patterns: Patterns, columns: Sequence[Column], reasons: Sequence[Reason], orders: Sequence[Order]) -> Rows:
    """Each aggregate has a subquery of its own, so that none multiplies another. Their union is folded into rows."""
    names = patterns.names
    plain = list(dict.fromkeys(column.vertex for column in columns if not column.aggregate))
    by = [names.of(vertex) for vertex in plain]
    if all(not column.aggregate for column in columns):
        base = _plain_rows(patterns, plain, reasons, orders, apart=True)
        return replace(base, cells=[*(names.of(column.vertex) for column in columns), *base.cells])
    base = _plain_rows(patterns.inner(kept=plain), plain, reasons, orders if plain else [], apart=False)
    results = {column: names.fresh() for column in columns if column.aggregate}
    parts = [aggregate(patterns, column, plain, result) for column, result in results.items()]
    if base.cells or base.keys or (plain and all(column.aggregate != "count" for column in results)):
        parts.append(base.lines)
    outer = {inner: inner for inner in [*results.values(), *base.cells, *(key for key, _ in base.keys)]}
    lines = parts[0]
    if len(parts) > 1:
        outer = {inner: names.fresh() for inner in outer}
        lines = grouped(by, " ".join(f"(SAMPLE({inner}) AS {name})" for inner, name in outer.items()), union(parts))
    cells = [outer[results[column]] if column.aggregate else names.of(column.vertex) for column in columns]
    keys = [(outer[key], descending) for key, descending in base.keys]
    return Rows(lines, [*cells, *(outer[cell] for cell in base.cells)], keys)


def aggregate(patterns: Patterns, column: Column, plain: Sequence[int], result: str) -> list[str]:
    """A SELECT of one aggregate for each combination of the plain columns. A count has them all."""
    assert column.aggregate
    inner = replace(patterns.inner(kept=plain), shown=frozenset([*plain, column.vertex]))
    if column.aggregate != "count" or not plain:
        inner = replace(inner, demanded=frozenset([column.vertex]))
    if column.aggregate in ("minimum", "maximum"):
        return _extreme(inner, column, plain, result)
    return measures.total(inner, column.vertex, column.aggregate, plain, result)


def _extreme(patterns: Patterns, column: Column, plain: Sequence[int], result: str) -> list[str]:
    """The literal itself, which is found again by its key."""
    names, greatest = patterns.names, column.aggregate == "maximum"
    value, key, groups = names.of(column.vertex), names.fresh(), [names.fresh() for _ in plain]

    def keyed(inner: Patterns, key: str) -> list[str]:
        *cells, own = map(inner.names.of, [*plain, column.vertex])
        # Not DISTINCT, with which Virtuoso loses the tests of what is not selected.
        lines = group(select(" ".join(dict.fromkeys([*cells, own])), inner.whole()))
        # An empty cell would join with every other.
        lines += [f'BIND(COALESCE({cell}, "") AS {name})' for cell, name in zip(cells, groups, strict=True)]
        return [*lines, cast(own, column.scale, key)]

    lines = keyed(patterns, key)
    if not plain:
        return select(f"({value} AS {result})", lines, f"ORDER BY {direction(key, greatest)} STR({value}) LIMIT 1")
    rival_key, best = names.fresh(), names.fresh()
    rival_lines = keyed(replace(patterns, names=names.inner()), rival_key)
    by = [names.of(vertex) for vertex in plain]
    bests = grouped(groups, f"({'MAX' if greatest else 'MIN'}({rival_key}) AS {best})", rival_lines)
    bests = select(" ".join(["DISTINCT", *groups, best]), group(bests))  # Or rdflib would run `each` for every group.
    each = select(" ".join(dict.fromkeys([*by, *groups, value, key])), lines)
    return grouped(by, f"(SAMPLE({value}) AS {result})", [*group(bests), *group(each), f"FILTER({key} = {best})"])


def _plain_rows(
    patterns: Patterns, plain: Sequence[int], reasons: Sequence[Reason], orders: Sequence[Order], *, apart: bool
) -> Rows:
    """Its cells are those of the reasons. With `apart`, the things that they measure each have their own row."""
    names = patterns.names
    measured = [reason.measure.vertex for reason in reasons] + [order.measure.vertex for order in orders]
    patterns = replace(patterns, shown=frozenset([*plain, *measured]))
    body, heads, cells, keys = patterns.body(), [], [], []
    values: dict[Measure, str] = {}
    for reason in reasons:
        value = _optional_value(patterns, reason, body)
        if not reason.test:
            values[reason.measure] = value
        cells.append(names.fresh())
        heads.append(f"({'MAX' if reason.greatest else 'MIN'}({value}) AS {cells[-1]})")
    for order in orders:
        value = values.get(order.measure) or _optional_value(patterns, Reason(order.measure, False, ""), body)
        key, best = _sort_key(value, order), names.fresh()
        keys.append((best, order.descending))
        heads.append(f"({'MAX' if order.descending else 'MIN'}({key}) AS {best})")
    things = [reason.measure.vertex for reason in reasons if apart]
    by = list(dict.fromkeys(map(names.of, [*plain, *things])))
    if not heads:
        return Rows(select(f"DISTINCT {' '.join(by)}", body.lines()), [], [])
    return Rows(grouped(by, " ".join(heads), body.lines()), cells, keys)


def _optional_value(patterns: Patterns, reason: Reason, body: Body) -> str:
    measure = reason.measure
    if measure.of is not None:
        lines, value = measures.aggregated(patterns, measure)
        body.extensions += ["OPTIONAL " + lines[0], *lines[1:]]
        return f"COALESCE({value}, 0)" if measure.aggregate == "count" else value
    lines, value = measures.reached(patterns, measure)
    if lines:
        is_valid = f"isLiteral({value})" if measure.scale == "text" else f"{quantity(value, measure.scale)} < {_FAR}"
        test = conditions.passes(patterns, reason.test, value, lines) or is_valid
        body.extensions += group([*lines, f"FILTER({test})"], "OPTIONAL")
    return value


def _sort_key(value: str, order: Order) -> str:
    """Of one datatype, with what is missing last."""
    measure = order.measure
    key = quantity(value, measure.scale) if measure.of is None else as_double(value)
    if measure.scale == "text":
        key, last = f'CONCAT("b", {key})', '"a"' if order.descending else '"c"'
    else:
        last = f"-{_FAR}" if order.descending else _FAR
    return f"IF(BOUND({value}), COALESCE({key}, {last}), {last})" if value.startswith("?") else key
