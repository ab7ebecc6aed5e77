"""What a program can rely on: the names that it calls, their arguments, and the attributes of what they return."""

import inspect
import json
import pkgutil
import typing

import pytest
import typer
from helpers import Bench

import salmon_wh
from salmon_wh.cli.app import app
from salmon_wh.ingest import scripts
from salmon_wh.warehouse import udfs
from salmon_wh.warehouse.install import assumption_kinds


def functions():
    return {
        f"{owner.__name__}.{name}": function
        for owner in (salmon_wh, salmon_wh.Warehouse)
        for name, function in inspect.getmembers(owner, inspect.isfunction)
        if name[0] != "_" or name == "__init__"
    }


def signature(function):
    """Its positional arguments in order, its keywords, and their defaults. `*` and `**` stand for any others."""
    positional, keywords, defaults = [], [], {}
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            unpacked = typing.get_args(parameter.annotation)
            keywords += unpacked[0].__annotations__ if unpacked else ["**"]
        elif parameter.kind is parameter.VAR_POSITIONAL:
            positional.append("*")
        else:
            (keywords if parameter.kind is parameter.KEYWORD_ONLY else positional).append(name)
        if parameter.default is not parameter.empty:
            defaults[name] = json.loads(json.dumps(parameter.default, default=lambda value: type(value).__name__))
    return {"positional": positional, "keywords": keywords, "defaults": defaults}


def signatures():
    return {name: signature(function) for name, function in functions().items()}


def names():
    """Each thing that a program can call, with the names that it takes. Tables and views are in the warehouse."""
    taken = {"package": salmon_wh.__all__, "formats": list(scripts.built_in())}
    for name, group in typer.main.get_command(app).commands.items():
        for part, command in getattr(group, "commands", {"": group}).items():
            flags = [flag for parameter in command.params for flag in parameter.opts if flag[0] == "-"]
            taken[f"salmon-wh {name} {part}".strip()] = flags
    for name, arguments in signatures().items():
        taken[name] = arguments["positional"] + arguments["keywords"]
    for analysis in ("fit", "goal"):
        options = taken[f"{analysis} options"] = taken[f"Warehouse.{analysis}"]
        if "**" in taken[f"Warehouse.{analysis}_all"]:  # It passes them on.
            taken[f"Warehouse.{analysis}_all"] += options
    for each in udfs.FUNCTIONS:
        taken[f"SQL {each.name}"] = [*(declared.split()[0] for declared in each.parameters), *each.fields]
    return taken | {f"assumption {kind['name']}": kind["choices"] for kind in assumption_kinds()}


def modules():
    found = (each.name for each in pkgutil.walk_packages(salmon_wh.__path__, "salmon_wh."))
    return ["salmon_wh", *sorted(name for name in found if not name.endswith("__main__"))]


def broods(stock):
    rows = (f"{stock},{2000 + at},{100 * at},{at * (400 - 25 * at + 30 * (at % 3))}\n" for at in range(1, 13))
    return "stock,brood year,spawners,recruits\n" + "".join(rows)


def _returned_for_one_stock(wh):
    yield "sql", wh.sql("FROM stock")
    yield "fit", (fit := wh.fit("New"))
    yield "fit['s_msy']", fit["s_msy"]
    yield "fit(bayes)", wh.fit("New", method="bayes", draws=100)
    yield "fit_all", wh.fit_all()
    yield "goal", (goal := wh.goal("New", years="2001-2008"))
    yield "goal.notes[0]", goal.notes[0]
    yield "goal(percentile)", wh.goal("New", rule="percentile")
    yield "last_goal", wh.last_goal("New")
    yield "compare", wh.compare()
    yield "trace", wh.trace("escapement", {"stock": "New", "year": 2001})
    yield "trace(view)", wh.trace("escapement")
    yield "steps[0]", wh.steps()[0]
    yield "export", wh.export(wh.path.with_name("broods.csv"))
    yield "publish", wh.publish(wh.path.with_name("copy.duckdb"))
    yield "load", (load := wh.put(broods("New").replace("2001,100", "2001,150"), "new.csv", replaces=1))
    yield "load.readings[0]", load.readings[0]
    yield "rerun", (rerun := wh.rerun(dry_run=True))
    yield "rerun.outcomes[0]", rerun.outcomes[0]
    yield "undo", wh.undo(load.load_id)
    yield "compare(load)", wh.compare(load=wh.put("stock,year,escapement\nOther,2001,5").load_id, stock="Other")
    yield "preview", wh.preview(wh.path.with_name("new.csv"))
    with pytest.raises(salmon_wh.LoadRefused) as refused:
        wh.put("year,escapement\n2020,5\n2021,7", "Elm.csv")
    yield "LoadRefused", refused.value
    yield "LoadRefused.faults[0]", refused.value.faults[0]
    yield "LoadRefused.offers[0]", refused.value.offers[0]


def _returned_by_other_methods(wh):
    yield "forecast", wh.forecast("Kwiniuk", 2000, model="sibling", hindcasts=2)
    yield "reconstruct", wh.reconstruct("Wide")
    yield "recapture", wh.recapture("Marked", pool_releases="suggested")
    yield "compose_tags", (compositions := wh.compose_tags(vary="Far", draws=100))
    yield "compose_tags[0]", compositions[0]
    yield "compose_scales[0]", wh.compose_scales(draws=100)[0]
    yield "compose_readers[0]", wh.compose_readers()[0]
    yield "compose_genetics[0]", wh.compose_genetics(draws=400)[0]
    yield "compose_baseline", wh.compose_baseline(mixtures=3, size=30, draws=400)
    yield "inseason", wh.inseason("Lake run")
    yield "timing", wh.timing("Lake run")


def returned(path):
    """One of each kind of thing that the API returns, by the call that gave it. `path` is a released warehouse."""
    (data := path.with_name("study") / "data").mkdir(parents=True)
    (data.parent / "study.toml").write_text('title = "New"')
    (data / "broods.csv").write_text(broods("New"))
    (data / "low.csv").write_text("scenario,assumption,value\nlow,missing_catch,zero")
    yield "build", (built := salmon_wh.build(data.parent))
    with Bench(built.warehouse) as wh:
        yield from _returned_for_one_stock(wh)
    with Bench(path, read_only=True) as wh:
        yield from _returned_by_other_methods(wh)


def attributes(value):
    """Those that salmon-wh gives it, and not Python's own lists, tuples and errors."""
    built_in = {name for kind in type(value).__mro__ if kind.__module__ == "builtins" for name in dir(kind)}
    return [name for name in dir(value) if name[0] != "_" and name not in built_in]
