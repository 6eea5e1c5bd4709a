"""What a program can be written against. Run this file at a release to pin that release."""

import inspect
import json
from importlib import import_module

import reindeer_opt
from reindeer_opt import related
from reindeer_opt.cli.app import COMMANDS, whole_command

MODULES = ("", ".related", ".related.seals", ".related.roe_deer")


def arguments(function):
    return {
        name: {
            "position": None if each.kind is each.KEYWORD_ONLY else position,
            "default": None if each.default is each.empty else repr(each.default),
        }
        for position, (name, each) in enumerate(inspect.signature(function).parameters.items())
    }


def python_names():
    """Each public name with its arguments, and the same for the members of each class."""
    found = {}
    for module in (import_module(f"reindeer_opt{each}") for each in MODULES):
        for name in module.__all__:
            owner = getattr(module, name)
            members = vars(owner) if inspect.isclass(owner) else ()
            public = {f".{each}": getattr(owner, each) for each in members if each[0] != "_"}
            for suffix, thing in {"": owner, **public}.items():
                found[f"{module.__name__}.{name}{suffix}"] = (
                    arguments(thing) if callable(thing) else {}
                )
    return found


def flags():
    """Each command's flags and positional arguments, with their defaults."""
    return {
        name: {
            flag: None
            if each.default is None
            else str(getattr(each.default, "value", each.default))
            for each in whole_command(name).params
            for flag in (*each.opts, *each.secondary_opts)
        }
        for name in COMMANDS
    }


def parameters():
    """Each model's parameters, with their values."""
    tables = {name: related.parameter_table(name) for name in related.NAMES}
    tables["reindeer"] = reindeer_opt.parameter_table()
    return {name: table.run["parameters"] for name, table in tables.items()}


if __name__ == "__main__":
    print(json.dumps({"python": python_names(), "flags": flags(), "parameters": parameters()}))
