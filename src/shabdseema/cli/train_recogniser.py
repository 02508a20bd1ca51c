"""The options of `shabdseema train` that make a speech recogniser."""

from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from shabdseema.cli import options
from shabdseema.errors import InputError
from shabdseema.prosody.analysis import VARIANTS
from shabdseema.recognition.segments import BOUNDARIES
from shabdseema.training.recognition.recipe import RecogniserRecipe

_Command = TypeVar("_Command", bound=Callable[..., Any])
_OPTIONS = {
    "recogniser": (
        click.Path(exists=True, file_okay=False, path_type=Path),
        "Train a small-vocabulary speech recogniser on this folder of transcribed recordings.",
    ),
    "dictionary": (options.EXISTING_FILE, "The recogniser's words, each with its phones."),
    "segments": (
        click.Choice(VARIANTS),
        "How the recogniser cuts speech into syllables. Default: refined.",
    ),
    "boundaries": (
        click.Choice(BOUNDARIES),
        "Whether it prefers those cuts, keeps to them, or ignores them. Default: soft.",
    ),
}


def recogniser_options(command: _Command) -> _Command:
    for name, (type_, help_) in reversed(_OPTIONS.items()):
        command = click.option(f"--{name}", type=type_, help=help_)(command)
    return command


def take_recogniser_recipe(given: dict[str, Any]) -> RecogniserRecipe | None:
    """Remove the recogniser's options from `given`, and make its recipe if it was asked for."""
    own = {name: value for name in _OPTIONS if (value := given.pop(name))}
    if not own:
        return None
    if "recogniser" not in own:
        raise InputError(f"--{next(iter(own))} is for a speech recogniser; add --recogniser FOLDER")
    context, shared = click.get_current_context(), {it.name for it in fields(RecogniserRecipe)}
    for option in context.command.params:
        is_foreign = option.name in given.keys() - shared
        if (
            is_foreign
            and context.get_parameter_source(option.name or "") != ParameterSource.DEFAULT
        ):
            raise InputError(f"{option.opts[0]} is not for --recogniser; train the two apart")
    return RecogniserRecipe(**own, **{name: given[name] for name in shared & given.keys()})
