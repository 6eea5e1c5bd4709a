"""The manual's generated pages. Run this file after changing a docstring, a flag or a parameter."""

import dataclasses
import inspect
import re
from pathlib import Path

import reindeer_opt
from reindeer_opt import related
from reindeer_opt.cli.app import COMMANDS, whole_command
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.runs.arguments import build_study
from reindeer_opt.runs.catalog import names, view_of
from reindeer_opt.runs.options import SHARED, option_of
from reindeer_opt.runs.view import View

DOCS = Path(__file__).parents[2] / "docs"
HEADING = re.compile(r"^(Arguments|Fields|Rows|Summary|Tables? [^:\n]+):", re.M)
ENTRY = re.compile(r"^    ((?:[\w.…*\[\]]+,\s+)*[\w.…*\[\]]+): ", re.M)
GENERATED = "<!-- tests/project/reference_pages.py writes this page. -->"


def public():
    """Every public function and class, by the name under which it is imported."""
    found = {name: getattr(reindeer_opt, name) for name in reindeer_opt.__all__}
    found |= {"related.run": related.run, "related.parameter_table": related.parameter_table}
    return found | {"related.seals.fit": related.seals.fit}


def one_line(text):
    return " ".join(text.split())


def sections(thing):
    """A docstring's prose, and each section's title, opening words and entries."""
    prose, *parts = HEADING.split(inspect.getdoc(thing))
    found = []
    for title, body in zip(parts[::2], parts[1::2], strict=True):
        opening, *entries = ENTRY.split(body)
        pairs = zip(entries[::2], entries[1::2], strict=True)
        described = [(re.split(r",\s+", names), one_line(meaning)) for names, meaning in pairs]
        found.append((title, one_line(opening), described))
    if inspect.isfunction(thing):
        found = with_declarations(thing, found)
    return prose.strip(), found


def option_entry(name, option):
    return [name], f"{option.help} {option.python}".strip()


def with_declarations(function, parts):
    """Add what a function's signature declares of its arguments, and its view of its results."""
    options = {
        name: option_of(argument)
        for name, argument in inspect.signature(function).parameters.items()
    }
    arguments = [
        option_entry(name, option)
        for name, option in options.items()
        if option and (function is build_study or option is not SHARED.get(name))
    ]
    arguments += [entry for title, _, entries in parts if title == "Arguments" for entry in entries]
    declared = [("Arguments", "", arguments)] if arguments else []
    command = next((name for name, thing in public().items() if thing is function), "")
    view = view_of(command) if command in names() else View()
    if view.rows.columns:
        declared.append(("Rows", view.rows.about, column_entries(view.rows)))
    if view.summary:
        declared.append(("Summary", "", [([name], text) for name, text in view.summary.items()]))
    for name, table in view.tables.items():
        entries = column_entries(table)
        own = [entry for entry in entries if entry not in column_entries(view.rows)]
        same = [f"`{entry[0][0]}`" for entry in entries if entry not in own]
        if len(same) == len(view.rows.columns):
            same = ["all their columns"]
        also = f" As the rows do, it has {', '.join(same)}." if same else ""
        declared.append((f"Table {name}", table.about + also, own))
    return [*declared, *(part for part in parts if part[0] != "Arguments")]


def column_entries(table):
    return [([name], column.meaning) for name, column in table.columns.items()]


def explained(function, seen=()):
    """The names that a function's docstring explains, itself or by pointing to another's."""
    known, parts = set(), sections(function)[1]
    for title, opening, entries in parts:
        known |= {name for each, _ in entries for name in each} | set(re.findall(r"\w+", title))
        for other in re.findall(r"[Aa]s in `([\w.]+)`", opening):
            if other in public() and other not in seen:
                known |= explained(public()[other], (*seen, other))
    return known


def unexplained(result):
    """The columns, tables and summary fields of a result that the reference lacks."""
    known = explained(public()[result.run["command"]])
    # A study declares its own tables.
    known |= {
        *result.view.tables,
        *(name for shown in result.view.tables.values() for name in shown.columns),
    }
    tables = (result.rows, *result.tables.values())
    names = {*result.summary, *result.tables, *(column for table in tables for column in table)}
    # A column that is named after a parameter is explained in the parameter table.
    return sorted(name for name in names - known if "." not in name)


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(x.replace('|', '&#124;') for x in line)} |\n" for line in lines)


def described(thing, with_prose=True):
    prose, parts = sections(thing)
    blocks = [prose] * with_prose
    for title, opening, entries in parts:
        title = re.sub(r"(?<=[ ,])(\w+)(?=$|,| and)", r"`\1`", title.replace("`", ""))
        blocks.append(f"**{title}.** {opening}".strip())
        rows = [[", ".join(f"`{name}`" for name in names), meaning] for names, meaning in entries]
        blocks += [table(["Name", "Meaning"], rows).strip()] * bool(rows)
    return "\n\n".join(blocks)


def call(name, thing):
    bare = [
        each.replace(annotation=each.empty)
        for each in inspect.signature(thing).parameters.values()
        if each.name != "self"
    ]
    return name + str(inspect.Signature(bare)).replace("<factory>", "…")


def python_page():
    blocks = [
        "# Python reference",
        GENERATED,
        "Import each name from `reindeer_opt`. Every function that computes returns a "
        "[`Result`](#result), whose columns and summary fields are explained here. The JSON of the "
        "[command of the same name](command-reference.md) has the same fields.",
        "## Shared by many functions",
        described(build_study, with_prose=False),
    ]
    for name, thing in sorted(public().items(), key=lambda x: (inspect.isclass(x[1]), x[0])):
        blocks.append(f"## {name}")
        if not inspect.isclass(thing) or dataclasses.is_dataclass(thing):
            blocks.append(f"`{call(name, thing)}`")
        blocks.append(described(thing))
        members = vars(thing).items() if inspect.isclass(thing) else ()
        rows = [
            [f"`{call(key, each) if callable(each) else key}`", one_line(sections(each)[0])]
            for key, member in members
            if key[0] != "_" and isinstance(member, property | classmethod | type(call))
            for each in [getattr(thing, key)]
        ]
        blocks += [table(["Method or property", "Meaning"], rows).strip()] * bool(rows)
    return "\n\n".join(blocks) + "\n"


def option_row(option):
    names = ", ".join(f"`{name}`" for name in (*option.opts, *option.secondary_opts))
    default = getattr(option.default, "value", option.default)
    is_shown = default not in (None, (), []) and default is not False and option.show_default
    return names, one_line(option.help or "") + (f" Default: {default}." if is_shown else "")


def command_page():
    commands = {name: whole_command(name) for name in COMMANDS}
    rows = {name: list(map(option_row, each.params)) for name, each in commands.items()}
    every = [row for each in rows.values() for row in each]
    shared = list(dict.fromkeys(row for row in every if every.count(row) > 3))
    blocks = [
        "# Command reference",
        GENERATED,
        "Run each as `reindeer-opt COMMAND`. [Running the commands](saved-runs.md) explains what "
        "they print, and their exit codes.",
        "## Shared options",
        table(["Option", "Meaning"], shared).strip(),
    ]
    for name, command in commands.items():
        function = {"parameters": "parameter_table", "related": "related.run"}.get(name, name)
        link = f"[`{function}`](reference.md#{function.replace('.', '')})"
        own = [row for row in rows[name] if row not in shared]
        blocks += [f"## {name}", f"{one_line(command.help)} Its result is that of {link}."]
        blocks += [table(["Option", "Meaning"], own).strip()] * bool(own)
        if also := [row[0] for row in rows[name] if row in shared]:
            blocks.append(f"Of the shared options it takes {', '.join(also)}.")
    return "\n\n".join(blocks) + "\n"


def value_text(value):
    if isinstance(value, tuple):
        texts = list(map(value_text, value))
        return f"all {texts[0]}" if len(set(value)) == 1 else " ".join(texts)
    return f"{value:.10g}" if isinstance(value, float) else str(value).lower()


def parameter_page():
    lines, entries = [], default_parameters().entries
    order = list(dict.fromkeys(name.partition(".")[0] for name in entries))
    for name in sorted(entries, key=lambda name: order.index(name.partition(".")[0])):
        if not name.startswith("district"):
            each = entries[name]
            plausible = "–".join(f"{end:g}" for end in each.plausible or ())
            unit = f" {each.unit}" * (each.range is not None)
            value = value_text(each.value) + unit + f" ({plausible})" * bool(plausible)
            lines.append(f"| `{name}` | {value} | {each.status} | {each.meaning} |\n")
    page = (DOCS / "parameters.md").read_text(encoding="utf-8")
    return re.sub(r"(?m)(^\| `.*\n)+", lambda _: "".join(lines), page)


PAGES = {
    "reference.md": python_page,
    "command-reference.md": command_page,
    "parameters.md": parameter_page,
}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (DOCS / name).write_text(page(), encoding="utf-8")
