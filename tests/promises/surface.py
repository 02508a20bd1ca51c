"""List what the installed package offers to programs. Run it to record a new release."""

import importlib
import inspect
import json
import tempfile
from pathlib import Path

import click
from click.testing import CliRunner

from shabdseema.cli import main

MODULES = ["", ".clues", ".evaluation", ".formats", ".prosody", ".simulation"]
CTM = "u 1 0.1 0.3 घरमें 0.9\nu 1 0.5 0.2 पानी 0.9\n"
JSON_RUNS = [
    ["segment", "in.ctm", "--output-format", "jsonl", "--explain", "--n-best", "2"],
    ["correct", "in.ctm", "--output-format", "jsonl", "--explain", "--n-best", "2"],
    ["simulate", "in.txt", "--output-format", "jsonl", "--level", "0.5"],
    ["evaluate", "in.txt", "in.txt", "--output-format", "json"],
]


def surface():
    return {*python_names(), *command_flags(), *json_keys()}


def python_names():
    for suffix in MODULES:
        module = importlib.import_module(f"shabdseema{suffix}")
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            yield from with_arguments(path, value)
            for member in vars(value) if inspect.isclass(value) else ():
                if not member.startswith("_"):
                    yield from with_arguments(f"{path}.{member}", getattr(value, member))


def with_arguments(path, value):
    """An argument that may be given by position is listed with its position too."""
    yield path
    is_ours = getattr(value, "__module__", "").startswith("shabdseema")
    if is_ours and callable(value) and not (inspect.isclass(value) and issubclass(value, Warning)):
        for position, argument in enumerate(inspect.signature(value).parameters.values()):
            if not argument.name.startswith("_"):
                yield f"{path}({argument.name})"
                if argument.kind is argument.POSITIONAL_OR_KEYWORD:
                    yield f"{path}({argument.name}) at {position}"


def command_flags():
    context = click.Context(main)
    for name in main.list_commands(context):
        for option in main.get_command(context, name).params:
            if isinstance(option, click.Option):
                yield from (f"{name} {flag}" for flag in option.opts + option.secondary_opts)
                choices = getattr(option.type, "choices", ())
                yield from (f"{name} {option.opts[-1]} {choice}" for choice in choices)


def json_keys():
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "in.ctm").write_text(CTM, "utf-8")
        (Path(folder) / "in.txt").write_text("राम ने घर में पानी पिया और सो गया\n", "utf-8")
        for run in JSON_RUNS:
            arguments = [
                str(Path(folder) / word) if word.startswith("in.") else word for word in run
            ]
            yield from keys(
                f"{run[0]} JSON ", json.loads(CliRunner().invoke(main, arguments).stdout)
            )


def keys(path, value):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from keys(f"{path}.{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from keys(path, inner)


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
