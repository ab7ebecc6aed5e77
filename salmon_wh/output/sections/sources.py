"""What the audits found, and the files that everything came from."""

from salmon_wh.output.content import Item, Part, Section, Table, Text
from salmon_wh.output.scope import Scope
from salmon_wh.warehouse.rows import Rows

ORDER = 90


def findings_of(scope: Scope) -> Rows:
    others = set(scope.rows("SELECT stock FROM stock").column("stock")) - set(scope.stocks)
    return Rows(scope.findings.columns[1:], [row[1:] for row in scope.findings if row[2] not in others])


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
