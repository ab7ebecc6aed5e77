"""What the audits found, and the files that everything came from."""

from salmon_wh.output.content import Item, Part, Section, Table, Text
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.rows import Rows

ORDER = 90
_SHOWN = ("severity", "subject", "year", "finding", "sources")


def findings_of(scope: Scope) -> Rows:
    others = set(scope.rows("SELECT stock FROM stock").column("stock")) - set(scope.stocks)
    rows = [tuple(map(row.get, _SHOWN)) for row in scope.findings.to_dicts() if row["subject"] not in others]
    return Rows(_SHOWN, rows)


def section(scope: Scope) -> Section:
    findings = findings_of(scope)
    loads = scope.rows(
        """SELECT load_id, source, format, rows_read, rows_loaded, rows_set_aside, nullif(options, '{}') AS options,
            sha256
        FROM data_load WHERE status = 'active' ORDER BY load_id"""
    )
    items: list[Item] = [Table.of("Checks", "What the audits found, with the source rows.", findings)]
    if not findings:
        items.append(Text("The audits found nothing."))
    items.append(
        Table.of(
            "Sources",
            "The files in force. The digest identifies each file's exact contents.",
            loads,
            {"sha256": ("SHA-256", "general")},
        )
    )
    return Section("", items, by_stock=False, part=Part.sources)
