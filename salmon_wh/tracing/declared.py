"""The links of each model, kept in the cache, so that a trace need not import the parser that reads them."""

from functools import cache

from salmon_wh.tracing.links import Declared
from salmon_wh.warehouse import catalog, kept


@cache
def parts_of(view: str) -> dict[str, Declared]:
    """A view or table, and each of its parts that has notes."""

    def read() -> dict[str, Declared]:
        from salmon_wh.tracing import notes

        return notes.read(catalog.relation(view))

    return kept.get(f"links_of_{view}", dict[str, Declared], read)


def of(relation: str) -> Declared:
    view = relation.partition("/")[0]
    return (parts_of(view) if catalog.built_in(view) else {}).get(relation, Declared())
