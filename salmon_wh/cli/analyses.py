"""The command of each analysis, made from its declaration."""

from dataclasses import dataclass, make_dataclass
from pathlib import Path
from typing import Annotated, Any, ClassVar

import typer

from salmon_wh.analyses.analysis import Analysis
from salmon_wh.analyses.options import Option
from salmon_wh.cli.common import AsFormat, Db, Format, existing, pairs, say, show, show_result
from salmon_wh.errors import SalmonError

_OF_STOCKS = [
    ("every_stock", Annotated[bool, typer.Option("--all", help="Every stock, in place of one.")], False),
    (
        "report",
        Annotated[
            Path | None,
            typer.Option(metavar="FILE", help="Then write the report (.html or .docx) or the workbook (.xlsx)."),
        ],
        None,
    ),
]


@dataclass
class _Command:
    """Typer fills in the fields that each analysis adds, and making one runs it."""

    analysis: ClassVar[Analysis]

    def _keywords(self) -> dict[str, Any]:
        keywords = {}
        for name, option in self.analysis.options.declared().items():
            value = getattr(self, name)
            if option.kind is bool and option.default:
                value = not value
            elif option.kind is dict and value:
                value = pairs(name, value)
            keywords[name] = value
        return keywords

    def __post_init__(self) -> None:
        given, keywords = vars(self), self._keywords()
        every_stock, report, as_format = given.get("every_stock"), given.get("report"), given["as_format"]
        if self.analysis.stocks and (keywords["stock"] is None) != every_stock:
            raise SalmonError.of("stock-or-all")
        if report:
            _check_output(report)
        warehouse = existing(given["db"])
        if every_stock:
            _show_each(warehouse.run_all(self.analysis.name, **keywords), as_format)
        else:
            result = warehouse.run(self.analysis.name, **keywords)
            several = result if isinstance(result, list) else [result]
            show_result(result, as_format, [line for each in several for line in (each.heading(), *each.notes)])
        if report:
            write = warehouse.export if report.suffix.lower() == ".xlsx" else warehouse.report
            say(write(report, stock=keywords["stock"] or (), scenario=keywords["scenario"] or "base"))


def _check_output(path: Path) -> None:
    from salmon_wh.output import export

    if path.suffix.lower() == ".xlsx":
        export.check_writable(path)
    else:
        export.check_report(path, export.ReportOptions([], None, None))


def _show_each(each_stock: Any, as_format: Format) -> None:
    for stock, result in each_stock.results.items():
        for note in result.notes:
            if note.is_warning:
                say(f"{stock}: {note}")
    for refusal in each_stock.refusals.values():
        say(refusal)
    rows = each_stock.to_rows()
    show(rows.without("problem", "warnings").filled() if as_format == Format.table else rows, as_format)


def _field(analysis: Analysis, option: Option) -> tuple[Any, ...]:
    """What is not given is None, so that the declaration alone has the defaults."""
    if option.name == analysis.argument:
        argument = typer.Argument(metavar=option.name.upper(), help=option.help)
        return (
            (option.name, Annotated[str | None, argument], None)
            if analysis.stocks
            else (option.name, Annotated[str, argument])
        )
    flag, help = option.name.replace("_", "-"), option.described
    if option.kind is bool:
        flag, help = (f"no-{flag}", f"Turn this off: {help}") if option.default else (flag, help)
        return option.name, Annotated[bool, typer.Option(f"--{flag}", help=help)], False
    kind: Any = option.kind
    if kind in (list, dict):
        kind, help = list[str], f"{help} Repeat for several."
    typed = typer.Option(f"--{flag}", help=help, metavar=option.metavar)
    return (
        (option.name, Annotated[kind, typed])
        if option.is_required
        else (option.name, Annotated[kind | None, typed], None)
    )


def command(analysis: Analysis) -> type:
    fields = [_field(analysis, option) for option in analysis.options.declared().values()]
    fields += [*(_OF_STOCKS if analysis.stocks else ()), ("db", Db, None), ("as_format", AsFormat, Format.table)]
    namespace = {"analysis": analysis, "__doc__": analysis.help}
    return make_dataclass(analysis.method, fields, bases=(_Command,), namespace=namespace, kw_only=True)
