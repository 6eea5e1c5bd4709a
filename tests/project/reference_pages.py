"""Write the manual's generated pages. Run this after changing a docstring, a flag or a parameter.

The Python reference joins three sources for each function: the `Option`s in its signature, the
`View` that declares its results, and its docstring. A docstring may have sections such as
`Arguments:`, whose entries are indented lines of the form `name, other_name: meaning`.
"""

import dataclasses
import inspect
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import reindeer_opt
from reindeer_opt import related
from reindeer_opt.advice.dynamics import Dynamics
from reindeer_opt.cli.app import COMMANDS, whole_command
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.runs import catalog
from reindeer_opt.runs.arguments import build_study
from reindeer_opt.runs.options import SHARED, option_of

DOCS = Path(__file__).parents[2] / "docs"
GENERATED = "<!-- tests/project/reference_pages.py writes this page. -->"
PUBLIC = {
    **{name: getattr(reindeer_opt, name) for name in reindeer_opt.__all__},
    "related.run": related.run,
    "related.parameter_table": related.parameter_table,
    "related.seals.fit": related.seals.fit,
}
FUNCTION_OF_COMMAND = {"parameters": "parameter_table", "related": "related.run"}
LEAST_COMMANDS_TO_SHARE_AN_OPTION = 4

SECTION_TITLE = re.compile(r"^(Arguments|Fields|Rows|Summary|Table [^:\n]+):", re.M)
NAME = r"[\w.…*\[\]]+"
ENTRY_NAMES = re.compile(rf"^    ((?:{NAME},\s+)*{NAME}): ", re.M)


class Section(NamedTuple):
    title: str
    opening: str
    meanings: dict[tuple[str, ...], str]
    """Each meaning, by the names that share it."""


def one_line(text):
    return " ".join(text.split())


def in_code(names):
    return ", ".join(f"`{name}`" for name in names)


def table(headings, rows):
    """A Markdown table, or nothing if there are no rows."""
    if not rows:
        return ""
    lines = []
    for cells in [headings, ["---"] * len(headings), *rows]:
        escaped = (cell.replace("|", "&#124;") for cell in cells)
        lines.append(f"| {' | '.join(escaped)} |")
    return "\n".join(lines)


def page(blocks):
    return "\n\n".join(block for block in blocks if block) + "\n"


def read_docstring(thing):
    """A docstring's opening prose, and its sections."""
    prose, *pieces = SECTION_TITLE.split(inspect.getdoc(thing))
    sections = []
    for title, body in zip(pieces[::2], pieces[1::2], strict=True):
        opening, *entries = ENTRY_NAMES.split(body)
        meanings = {
            tuple(re.split(r",\s+", names)): one_line(meaning)
            for names, meaning in zip(entries[::2], entries[1::2], strict=True)
        }
        sections.append(Section(title, one_line(opening), meanings))
    return prose.strip(), sections


def arguments_section(function):
    """The arguments of `function`. Only `build_study` lists those that many functions share."""
    meanings = {}
    for name, argument in inspect.signature(function).parameters.items():
        option = option_of(argument)
        if option and (function is build_study or option is not SHARED.get(name)):
            help_text = option.help.replace(" Repeatable.", "")
            meanings[name,] = f"{help_text} {option.python}".strip()
    for section in read_docstring(function)[1]:
        if section.title == "Arguments":
            meanings |= section.meanings
    return Section("Arguments", "", meanings)


def column_meanings(declared):
    return {(name,): column.meaning for name, column in declared.columns.items()}


def view_sections(view):
    """A command's rows, summary and further tables. Those repeat no meaning that the rows give."""
    of_rows = column_meanings(view.rows)
    yield Section("Rows", view.rows.about, of_rows)
    yield Section("Summary", "", {(name,): meaning for name, meaning in view.summary.items()})
    for name, declared in view.tables.items():
        meanings = column_meanings(declared)
        own = {names: text for names, text in meanings.items() if of_rows.get(names) != text}
        same = [column for column in declared.columns if (column,) not in own]
        opening = declared.about
        if same:
            which = "all their columns" if len(same) == len(of_rows) else in_code(same)
            opening += f" As the rows do, it has {which}."
        yield Section(f"Table `{name}`", opening, own)


def sections_of(name):
    """All that the reference says of a public name, apart from its opening prose."""
    thing = PUBLIC[name]
    written = read_docstring(thing)[1]
    if inspect.isclass(thing):
        return written
    sections = [arguments_section(thing)]
    if name in catalog.names():
        sections += view_sections(catalog.view_of(name))
    return sections + [section for section in written if section.title != "Arguments"]


def section_blocks(sections):
    for title, opening, meanings in sections:
        if opening or meanings:
            yield f"**{title}.** {opening}".strip()
            rows = [[in_code(names), meaning] for names, meaning in meanings.items()]
            yield table(["Name", "Meaning"], rows)


def call(name, function):
    """How `function` is called, without its types."""
    arguments = [
        argument.replace(annotation=argument.empty)
        for argument in inspect.signature(function).parameters.values()
        if argument.name != "self"
    ]
    return name + str(inspect.Signature(arguments)).replace("<factory>", "…")


def members_table(cls):
    rows = []
    for name, member in vars(cls).items():
        is_method = inspect.isfunction(member) or isinstance(member, classmethod)
        if not name.startswith("_") and (is_method or isinstance(member, property)):
            bound = getattr(cls, name)
            shown = call(name, bound) if is_method else name
            rows.append([f"`{shown}`", one_line(read_docstring(bound)[0])])
    return table(["Method or property", "Meaning"], rows)


def python_blocks(name):
    thing = PUBLIC[name]
    yield f"## {name}"
    if inspect.isfunction(thing) or dataclasses.is_dataclass(thing):
        yield f"`{call(name, thing)}`"
    yield read_docstring(thing)[0]
    yield from section_blocks(sections_of(name))
    if inspect.isclass(thing):
        yield members_table(thing)
    if name == "dynamics":
        # It alone returns something other than a `Result`, and users never import that class.
        yield from section_blocks(read_docstring(Dynamics)[1])
        yield members_table(Dynamics)


def python_page():
    blocks = [
        "# Python reference",
        GENERATED,
        "Import each name from `reindeer_opt`. Each command's function returns a "
        "[`Result`](#result), whose columns and summary fields are explained here. The JSON of the "
        "[command of the same name](command-reference.md) has the same fields.",
        "## Shared by many functions",
        *section_blocks([arguments_section(build_study)]),
    ]
    functions_first = sorted(PUBLIC, key=lambda name: (inspect.isclass(PUBLIC[name]), name))
    for name in functions_first:
        blocks += python_blocks(name)
    return page(blocks)


def option_row(option):
    meaning = one_line(option.help or "")
    default = getattr(option.default, "value", option.default)
    if option.show_default and default is not False and default not in (None, (), []):
        meaning += f" Default: {default}."
    return in_code([*option.opts, *option.secondary_opts]), meaning


def command_page():
    commands = {name: whole_command(name) for name in COMMANDS}
    rows = {name: list(map(option_row, command.params)) for name, command in commands.items()}
    uses = Counter(row for of_command in rows.values() for row in of_command)
    commonest = {}
    for (flags, meaning), count in uses.most_common():
        if count >= LEAST_COMMANDS_TO_SHARE_AN_OPTION:
            commonest.setdefault(flags, meaning)
    shared = list(commonest.items())
    blocks = [
        "# Command reference",
        GENERATED,
        "Run each as `reindeer-opt COMMAND`. [Running and saving](saved-runs.md) explains what "
        "they print, and their exit codes.",
        "## Shared options",
        table(["Option", "Meaning"], shared),
    ]
    for name, command in commands.items():
        function = FUNCTION_OF_COMMAND.get(name, name)
        link = f"[`{function}`](reference.md#{function.replace('.', '')})"
        blocks += [
            f"## {name}",
            f"{one_line(command.help)} Its result is that of {link}.",
            table(["Option", "Meaning"], [row for row in rows[name] if row not in shared]),
        ]
        if flags := [row[0] for row in rows[name] if row in shared]:
            blocks.append(f"Of the shared options it takes {', '.join(flags)}.")
    return page(blocks)


def value_text(value):
    if isinstance(value, tuple):
        texts = list(map(value_text, value))
        return f"all {texts[0]}" if len(set(value)) == 1 else " ".join(texts)
    return f"{value:.10g}" if isinstance(value, float) else str(value).lower()


def parameter_row(name, entry):
    value = value_text(entry.value)
    if entry.range is not None:
        value += f" ({entry.unit})" if entry.value is None else f" {entry.unit}"
    if entry.plausible:
        low, high = entry.plausible
        value += f" ({low:g}–{high:g})"
    return f"`{name}`", value, entry.status, entry.meaning


def parameter_page():
    """The page as it stands, with its table written afresh. Its other text is written by hand."""
    by_section = {}
    for name, entry in default_parameters().entries.items():
        section = name.partition(".")[0]
        if section not in ("district", "district_scale"):
            by_section.setdefault(section, []).append(parameter_row(name, entry))
    rows = [row for of_section in by_section.values() for row in of_section]
    fresh = table(["Name", "Value", "Status", "Meaning"], rows) + "\n"
    text = (DOCS / "parameters.md").read_text(encoding="utf-8")
    old_table = re.search(r"(^\|.*\n)+", text, re.M)[0]
    return text.replace(old_table, fresh)


PAGES = {
    "reference.md": python_page,
    "command-reference.md": command_page,
    "parameters.md": parameter_page,
}

if __name__ == "__main__":
    for name, write in PAGES.items():
        (DOCS / name).write_text(write(), encoding="utf-8")
