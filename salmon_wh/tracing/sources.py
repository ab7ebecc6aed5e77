"""The lines of source files behind some figures, folded into ranges."""

import re
from collections import defaultdict
from collections.abc import Iterable

from salmon_wh.phrases import locate, shorten, spans
from salmon_wh.tracing.nodes import Node
from salmon_wh.warehouse.rows import Rows


def sources_of(nodes: Iterable[Node]) -> Rows:
    lines: dict[tuple[str, str, int, str], set[int]] = defaultdict(set)
    for node in nodes:
        if node.place:
            lines[node.place.file, node.place.sheet or "", node.place.load_id, node.relation].add(node.place.line)
    rows = [
        (file, sheet or None, load_id, table, spans(numbers))
        for (file, sheet, load_id, table), numbers in sorted(lines.items())
    ]
    return Rows(["file", "sheet", "load_id", "table", "lines"], rows)


def in_words(nodes: Iterable[Node], limit: int | None = None) -> list[str]:
    """One phrase for each file or sheet, with no more than `limit` characters of line numbers."""
    rows = sources_of(nodes).rows
    phrases = []
    for file, sheet, load_id, _, lines in rows:
        is_shared = any(row[0] == file and row[2] != load_id for row in rows)
        if limit and len(lines) > limit:
            shown = shorten(lines, limit).rpartition(", ")[0]
            lines = f"{shown} and more, to {re.split(', |-', lines)[-1]}"
        name = locate(f"{file} (load {load_id})" if is_shared else file, sheet, None)
        phrases.append(f"{name}, line{'' if lines.isdigit() else 's'} {lines}")
    return list(dict.fromkeys(phrases))
