"""What salmon-wh understands, as rows: its formats, their columns, and its kinds of assumption."""

from salmon_wh.ingest import scripts
from salmon_wh.warehouse.install import assumption_kinds
from salmon_wh.warehouse.rows import Rows


def needs(script: scripts.Script) -> str:
    groups = [" or ".join(group) for group in script.needs if not any(script.columns[name].default for name in group)]
    if script.wide and not script.wide.is_optional:
        groups.append(f"a column for each {script.wide.headings}")
    return ", ".join(groups)


def formats() -> Rows:
    rows = [(each.name, needs(each), each.description) for each in scripts.built_in().values()]
    return Rows(["format", "needs", "description"], rows)


def columns_of(name: str) -> Rows:
    columns = scripts.named(name, None).columns.values()
    rows = [(each.name, each.means, ", ".join(each.aliases + each.also)) for each in columns]
    return Rows(["column", "means", "other_headings"], rows)


def assumptions() -> Rows:
    rows = []
    for kind in assumption_kinds():
        labels = {"stock": "stock", "fishery": "fishery", "item": f"item: {kind['item_type']}"}
        takes = [
            label + " (optional)" * (kind[f"takes_{part}"] == "optional")
            for part, label in labels.items()
            if kind[f"takes_{part}"] != "never"
        ]
        value = " / ".join(kind["choices"]) or f"a {kind['value_type']}"
        rows.append((kind["name"], kind["topic"], value, ", ".join(takes), kind["meaning"]))
    return Rows(["name", "topic", "value", "takes", "meaning"], rows)
