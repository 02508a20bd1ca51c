"""Numba's compiler, less the work that kernels have no use for. It only shortens the first run.

Numba makes optimised machine code of every function, even of one that is only ever inlined, and
of `min` for each pair of types. It also counts references to arrays that a kernel only borrows.
Whatever fails here is compiled again in the usual way, as a kernel that allocates an array is.
"""

import copy
import gc
import operator
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.core import (
    codegen,
    compiler,
    config,
    ir,
    ir_utils,
    lowering,
    typed_passes,
    untyped_passes,
)
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass
from numba.core.datamodel import models
from numba.extending import intrinsic, register_model

_SCALARS = (types.Boolean, types.Integer, types.Float)
_WIDEST = {bool: types.boolean, int: types.int64, float: types.float64}


class KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    def __init__(self, *arguments: Any) -> None:
        typing, *others, flags, variables = self._arguments = arguments
        flags.no_cfunc_wrapper = True
        uncounted = flags.copy()
        uncounted.nrt = False
        super().__init__(typing, *others, uncounted, variables)
        self.state.typingctx = _remembering(typing)

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        with suppress(Exception), _without_collection():
            return super().compile_extra(function)
        return compiler.Compiler(*self._arguments).compile_extra(function)

    def define_pipelines(self) -> list[Any]:
        passes = PassManager("kernel")
        for step in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            _InlineBuiltins,
            untyped_passes.DeadBranchPrune,
            untyped_passes.GenericRewrites,
            untyped_passes.ReconstructSSA,
            typed_passes.NopythonTypeInference,
            typed_passes.PreLowerStripPhis,
            typed_passes.AnnotateTypes,
            _Lowering,
            typed_passes.NoPythonBackend,
        ):
            passes.add_pass(step)
        passes.finalize()
        return [passes]


class InnerKernelCompiler(KernelCompiler):
    def __init__(self, *arguments: Any) -> None:
        flags = arguments[-2]
        flags.no_cpython_wrapper, flags.nrt = True, False
        super().__init__(*arguments)


def widen_arguments(dispatcher: Any) -> None:
    """Compile once for each scalar's annotated type, and not for every width and literal."""
    code, annotations = dispatcher.py_func.__code__, dispatcher.py_func.__annotations__
    declared = [_WIDEST.get(annotations.get(name)) for name in code.co_varnames]
    template_for = dispatcher.get_call_template

    def get_call_template(given: Any, keywords: Any) -> Any:
        widened = (wide or kind for wide, kind in zip(declared, given, strict=False))
        return template_for(tuple(widened), keywords)

    dispatcher.get_call_template = get_call_template


@contextmanager
def _without_collection() -> Iterator[None]:
    """Compiling makes a million objects, which the garbage collector is slow to look through."""
    with ExitStack() as afterwards:
        if gc.isenabled() and not gc.get_freeze_count():
            gc.disable()
            for step in (gc.enable, gc.unfreeze, gc.freeze):  # In reverse, these make them old.
                afterwards.callback(step)
        yield


@cache
def _remembering(typing: Any) -> Any:
    """A typing context that works out only once what, say, adding two integers gives."""
    resolve, remembering = typing.resolve_function_type, copy.copy(typing)
    resolve_once = cache(lambda function, given: resolve(function, given, {}))
    remembering.resolve_function_type = lambda function, given, keywords: (
        resolve_once(function, tuple(given))
        if isinstance(function, types.Function) and not keywords
        else resolve(function, given, keywords)
    )
    return remembering


def _extreme(beats: Callable[[Any, Any], Any]) -> Any:
    def extreme(typing: Any, first: Any, second: Any) -> Any:
        if not (isinstance(first, _SCALARS) and isinstance(second, _SCALARS)):
            return None
        kind = typing.unify_types(types.unliteral(first), types.unliteral(second))

        def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            compare = context.get_function(beats, types.boolean(kind, kind))
            return builder.select(compare(builder, values[::-1]), values[1], values[0])

        return kind(kind, kind), generate

    return intrinsic(extreme)


def _integer(_typing: Any, number: Any) -> Any:
    if not isinstance(number, _SCALARS):
        return None
    given = types.unliteral(number)
    kind = given if isinstance(given, types.Integer) else types.intp
    return kind(given), lambda context, builder, _, values: context.cast(
        builder, *values, given, kind
    )


_BUILTINS = {
    (min, 2): _extreme(operator.lt),
    (max, 2): _extreme(operator.gt),
    (int, 1): intrinsic(_integer),
}
"""By function and number of arguments."""


@register_pass(mutates_CFG=False, analysis_only=False)
class _InlineBuiltins(FunctionPass):  # type: ignore[misc]
    _name = "shabdseema_inline_builtins"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for call in block.find_exprs("call"):
                callee = ir_utils.guard(ir_utils.get_definition, state.func_ir, call.func)
                if isinstance(callee, ir.Global) and (callee.value, len(call.args)) in _BUILTINS:
                    callee.name = f"inline_{callee.name}"
                    callee.value = _BUILTINS[callee.value, len(call.args)]
        return True


class _WholeTuple(models.TupleModel):  # type: ignore[misc]
    """Is passed as one value. Numba would pass seven for each array in it."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, _builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


@register_model(types.NamedTuple)  # type: ignore[untyped-decorator]
def _tuple_model(manager: Any, kind: Any) -> Any:
    is_ours = kind.instance_class.__module__.startswith("shabdseema.")
    return (_WholeTuple if is_ours else models.TupleModel)(manager, kind)


class _Lower(lowering.Lower):  # type: ignore[misc]
    def _find_singly_assigned_variable(self) -> None:
        """Keep off the stack what is set once, at the start. Each use would copy all of it."""
        super()._find_singly_assigned_variable()
        for assignment in self.blocks[min(self.blocks)].find_insts(ir.Assign):
            name = assignment.target.name
            is_large = isinstance(self.typeof(name), types.Array | types.BaseTuple)
            if is_large and len(self.func_ir._definitions[name]) == 1:
                self._singly_assigned_vars.add(name)


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Tidies each function, and optimises once, with all of its callees in place."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self._codegen._pass_builder())

    def _optimize_final_module(self) -> None:
        # Unrolled loops take long to compile, and run no faster.
        tuning = llvm.create_pipeline_tuning_options(speed_level=min(int(config.OPT), 2))
        tuning.loop_unrolling = tuning.loop_interleaving = tuning.slp_vectorization = False
        tuning.loop_vectorization = True
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


class _InnerLibrary(_Library):
    """Holds code for callers to inline, and makes no machine code."""

    def finalize(self) -> None:
        for callee in dict.fromkeys(self._linking_libraries):
            self._final_module.link_in(callee._get_module_for_linking(), preserve=True)
        self._finalized = True


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):  # type: ignore[misc]
    _name = "shabdseema_lowering"
    lowering_class = _Lower

    def run_pass(self, state: Any) -> bool:
        context, is_inner = state.targetctx, state.flags.no_cpython_wrapper
        if is_inner:
            # Numba tells compiled functions apart by their entry points. This one is never called.
            context.get_executable = lambda *_: object().__dir__
        elif context.data_model_manager[state.return_type].contains_nrt_meminfo():
            raise TypeError("an array that is returned needs its references counted")
        library = _InnerLibrary if is_inner else _Library
        state.library = library(context.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        super().run_pass(state)
        state.library._ensure_finalized()  # Now, while a failure can still be made good.
        return True
