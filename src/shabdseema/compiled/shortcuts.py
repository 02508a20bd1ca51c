"""Every use that we make of Numba's internals. Each only saves time.

If a Numba release drops or changes an internal, its shortcut is skipped, and the kernels compile
and run through the public interface alone.
"""

import pkgutil
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numba


@cache
def _internal(name: str) -> Any:
    """Raises ImportError or AttributeError if Numba no longer has it."""
    return pkgutil.resolve_name(f"numba.core.{name}")


def known_options(**options: bool) -> dict[str, bool]:
    """Those of the options that `njit` accepts. It would refuse another only when it compiles."""
    try:
        known = _internal("cpu:CPUTargetOptions")
    except (AttributeError, ImportError):
        return {}
    return {name: value for name, value in options.items() if hasattr(known, name)}


def load_without_compiler(dispatcher: Any) -> None:
    """Numba readies its whole compiler before it reads its cache, which takes half a second.

    Cached code needs only the runtime. On a miss, the compiler readies itself.
    """
    with suppress(AttributeError, ImportError):
        runtime, load = _internal("runtime:rtsys"), dispatcher._cache.load_overload

        def load_overload(*arguments: Any, **keywords: Any) -> Any:
            with suppress(Exception):
                context = arguments[1]
                runtime.initialize(context)
                context.refresh = lambda: None
                try:
                    return load(*arguments, **keywords)
                finally:
                    del context.refresh
            return load(*arguments, **keywords)

        dispatcher._cache.load_overload = load_overload


def widen_arguments(dispatcher: Any, function: Callable[..., Any]) -> None:
    """Compile once for `int` and `float` arguments, and not for every width and literal."""
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    wide = {int: numba.int64, float: numba.float64}
    declared = [wide.get(function.__annotations__.get(name, object)) for name in names]
    with suppress(AttributeError, ImportError):
        template_for = _internal("dispatcher:Dispatcher.get_call_template")

        def get_call_template(*arguments: Any, **keywords: Any) -> Any:
            if not (arguments and isinstance(arguments[0], tuple)):
                return template_for(dispatcher, *arguments, **keywords)
            widened = (wider or given for wider, given in zip(declared, arguments[0], strict=False))
            return template_for(dispatcher, tuple(widened), *arguments[1:], **keywords)

        dispatcher.get_call_template = get_call_template
