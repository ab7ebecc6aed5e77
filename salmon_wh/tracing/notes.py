"""Read a model's links from its SQL, and from the --: notes in its file. docs/trace-notes.md describes the notes."""

import re
from collections.abc import Iterator, Sequence

from salmon_wh.tracing import columns, formulas, queries
from salmon_wh.tracing.links import ASSUMPTION, Case, Declared, Link, Matches, key_of
from salmon_wh.warehouse import catalog

_HEADING = re.compile(r"(?:(\w+)\.)?(\w+(?:, \w+)*)(?: = (.+?))?(?: given (\w+))?(?: if (.+))?")
_SETTING = re.compile(r"@(?:(\w+) )??(main|key|shows|is) (.+)")
_LINK = re.compile(r"(?:([\w/]+)\.)?(\w+)(?: by (.+?))?(?: where (.+?))?(?: if (.+))?")
_TOP_LEVEL_COMMA = re.compile(r", (?![^()]*\))")


def _carried(view: str, target: str) -> dict[str, str]:
    """The columns of an input that a view's key passes on, each with its name there."""
    copies = {name: origin.columns for name in key_of(view) if (origin := columns.of(view)[name]).is_copy}
    return {column: name for name, sources in copies.items() for source, column in sources if source == target}


def _by_keys(view: str, target: str) -> Matches:
    shared = _carried(view, target) | {name: name for name in key_of(view)}
    return tuple((name, shared[name]) for name in key_of(target) if name in shared)


def _link(view: str, role: str, text: str) -> Link:
    if not (parsed := _LINK.fullmatch(text)):
        raise ValueError(f"{view}.sql has a link that cannot be read: {text}")
    relation, column, by, where, when = parsed.groups()
    if relation and relation.startswith("/"):
        relation = view + relation
    matches = {"stock": "stock", "year": "year"} if relation == ASSUMPTION else {}
    if relation and relation != ASSUMPTION and not by:
        matches = dict(_by_keys(view, relation))
    for each in _TOP_LEVEL_COMMA.split(by) if by and by != "nothing" else ():
        for match in ("load_id", "sheet", "line") if each == "source" else (each,):
            name, _, expression = match.partition("=")
            matches[name] = expression or name
    return Link(role, relation, column, tuple(matches.items()), where or "true", when or "true")


def _links(view: str, line: str) -> Iterator[Link]:
    for each in line.split("; "):
        roles, text = each.split(" <- ")
        yield from (_link(view, role, text.replace("{role}", role)) for role in roles.split(", "))


def _implied(view: str, column: str, role: str, shown: str | None, shared: Sequence[Link]) -> list[Link]:
    """The links of a role that has none in its case.

    They are those that all the cases share; or another column of the row; or the input that the SQL computes from.
    """
    if links := [link for link in shared if link.role == role]:
        return links
    if shown is None or (role != column and role in (*columns.of(view), *re.findall(r"\w+", shown))):
        return [Link(role, None, role)]
    inputs = [each for each in columns.of(view).get(column, columns.Origin()).columns if each[0] != columns.TEXT]
    if len(candidates := [each for each in inputs if role in each] or inputs) != 1:
        raise ValueError(f"{view}.sql must say where the {role} of its {column} comes from.")
    return [_link(view, role, ".".join(candidates[0]))]


def _case(view: str, column: str, lines: Sequence[str], shown: str | None, shared_lines: Sequence[str] = ()) -> Case:
    """`shown` holds the further columns of the row, and is None for a part of a view."""
    heading, *details = (line.replace("{column}", column) for line in lines)
    shared = [link for line in shared_lines for link in _links(view, line.replace("{column}", column))]
    parsed = _HEADING.fullmatch(heading)
    assert parsed
    formula, has, when = parsed.groups()[2:]
    says, warns, is_gap, links = "", "", False, list[Link]()
    for line in details:
        label, _, rest = line.partition(" ")
        if line.startswith('"'):
            says = line[1:-1]
        elif label in ("Warning:", "Gap:"):
            warns, is_gap = rest, label == "Gap:"
        elif label == "under":
            links += [_link(view, ASSUMPTION, f"{ASSUMPTION}.{each}") for each in rest.split("; ")]
        elif label == "from":
            links += [link for role in rest.split(", ") for link in _implied(view, column, role, shown, shared)]
        else:
            links += _links(view, line)
    terms = [name for name in dict.fromkeys(re.findall(r"\w+", formula or "")) if name in formulas.roles(formula)]
    for role in dict.fromkeys([*terms, has] if has else terms):
        if all(link.role != role for link in links):
            links += _implied(view, column, role, shown, shared)
    links.sort(key=lambda link: [*terms, link.role].index(link.role))
    return Case(when or "true", has, formula, says, warns, is_gap, tuple(links))


def _blocks(notes: Sequence[str]) -> list[list[str]]:
    """Each heading with the lines that are indented under it. A line that is indented further carries on the last."""
    joined = re.sub(r"\n {5,}", " ", "\n".join(filter(None, notes)))
    return [[line.strip() for line in block.splitlines()] for block in re.split(r"\n(?= \S)", joined) if block]


def _passed_on(view: str) -> Iterator[tuple[str, Case]]:
    """The columns that are copied from one row of an input, which the view's key names."""
    for name, origin in columns.of(view).items():
        if origin.is_copy and len(origin.columns) == 1 and name not in catalog.relation(view).key:
            ((target, column),) = origin.columns
            if catalog.relation(target).key and {*key_of(target)} <= _carried(view, target).keys():
                link = Link(name, target, column, _by_keys(view, target))
                yield name, Case(f"typeof({name}) = 'DOUBLE'", formula=name, links=(link,))


def _query(text: str, part: str, declared: Declared) -> str:
    if declared.sql:
        return queries.on_parts(text, declared.sql)
    if part:
        return queries.part(text, part, declared.exposes)
    return queries.exposing(text, declared.exposes) if declared.exposes else ""


def _of_its_result(table: catalog.SqlObject) -> str:
    """The stock and the scenario of a stored figure are its result's."""
    lacking = (name for name in ("stock", "scenario") if name not in table.comments)
    of_result = f"FROM result WHERE result_id = {table.name}.result_id"
    return ", ".join(f"(SELECT {name} {of_result}) AS {name}" for name in lacking)


def read(known: catalog.SqlObject) -> dict[str, Declared]:
    """A view or table, and each of its parts that has notes."""
    view, blocks = known.name, _blocks(known.notes)
    parts = {view: (whole := Declared())}
    shared = [lines[0] for lines in blocks if " <- " in lines[0]]
    for lines in sorted(blocks, key=lambda lines: not lines[0].startswith("@")):
        if lines[0] in shared:
            continue
        if not (parsed := _SETTING.fullmatch(lines[0]) or _HEADING.fullmatch(lines[0])):
            raise ValueError(f"{view}.sql has a note that cannot be read: {lines[0]}")
        part = parts.setdefault(f"{view}/{parsed[1]}", Declared()) if parsed[1] else whole
        if parsed.re is _SETTING:
            value = tuple(parsed[3].split(", ")) if parsed[2] == "key" else parsed[3]
            setattr(part, {"shows": "exposes", "is": "sql"}.get(parsed[2], parsed[2]), value)
            continue
        for column in parsed[2].split(", "):
            case = _case(view, column, lines, whole.exposes if part is whole else None, shared)
            part.columns.setdefault(column, []).append(case)
    whole.main = whole.main or next(iter(whole.columns), "")
    if known.kind == "TABLE" and blocks:
        whole.exposes = whole.exposes or _of_its_result(known)
    if known.kind == "VIEW" and not known.restates:
        whole.columns |= {name: [case] for name, case in _passed_on(view) if name not in whole.columns}
        for name, part in parts.items():
            part.sql = _query(known.text, name.partition("/")[2], part)
    return parts
