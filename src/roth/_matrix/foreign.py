"""What other libraries may do with a Matrix. They know no domain, so they may not compute."""

from __future__ import annotations

import re
from collections.abc import Callable
from types import FrameType
from typing import Any

import numpy as np

from .._api.context import Context
from .._arithmetic.scalars import Array
from .._errors import InputTypeError
from .._kernels.calls.handle import Handle

# NumPy's functions that look at the entries, and those that move them about.
_LOOKING = (
    "all any argwhere array2string array_equal array_equiv array_repr array_str count_nonzero "
    "flatnonzero may_share_memory nonzero packbits save savetxt savez savez_compressed "
    "shares_memory unique"
)
_MEASURING: dict[str, Callable[..., Any]] = {
    "shape": lambda A: A.shape,
    "ndim": lambda A: A.ndim,
    "size": lambda A, *axis: A.shape[axis[0]] if axis else A.size,
}
_MOVING = (
    "append atleast_2d block column_stack concatenate copy delete diag diagonal flip fliplr "
    "flipud hstack ravel repeat reshape roll rot90 squeeze stack take tile transpose tril "
    "triu vstack"
)
_VIEWING = "atleast_2d diag diagonal flip fliplr flipud ravel reshape rot90 squeeze transpose"

# A function of these modules asks for an array in order to compute with it. That is how a Matrix
# reaches SciPy, and how one in a list reaches NumPy.
_COMPUTING = re.compile(
    r"numpy\.(_?core\.(fromnumeric|numeric|einsumfunc)|linalg|fft|polynomial)\b"
    r"|numpy\.lib\._?(function_base|nanfunctions|polynomial)"
    r"|scipy\.(linalg|sparse\.linalg|signal|fft|ndimage)\b"
)
_HARMLESS = {
    *f"{_LOOKING} {_MOVING}".split(),
    *_MEASURING,
    *("asarray_chkfinite", "full", "block_diag", "circulant", "hankel", "toeplitz"),
}

# These convert the other operand to an array before they would ask it.
_SCIPY_PRODUCTS = {"_matmul_dispatch", "_mul_dispatch", "_rmatmul_dispatch", "_rmul_dispatch"}
_SCIPY_COMPUTING = {("scipy.sparse._construct", "kron"), ("scipy.sparse._construct", "kronsum")}


def _refusal(name: str) -> InputTypeError:
    return InputTypeError(
        f"{name} would compute in plain integers, and not in the domain of a Matrix; use its "
        "operators or roth's functions, or call .to_numpy() first"
    )


def _as_arrays(value: Any) -> Any:
    if isinstance(value, Handle):
        return np.asarray(value)
    return type(value)(map(_as_arrays, value)) if type(value) in (list, tuple) else value


def numpy_function(function: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
    name = function.__name__ if function.__module__ == "numpy" else ""
    if name in _MEASURING:
        return _MEASURING[name](*arguments, **options)
    if name not in f"{_LOOKING} {_MOVING}".split() or "out" in options:
        raise _refusal(f"{function.__module__}.{function.__name__}")
    result = function(*_as_arrays(arguments), **{k: _as_arrays(x) for k, x in options.items()})
    if name in _LOOKING.split():
        return result
    context = Context(None, arguments=[*arguments, *options.values()])
    values = context.array(result, "the result")
    moved = context.reshaped_out(context.convert(values.reshape(1, -1), "an entry"), values.shape)
    source = arguments[0] if arguments else None
    if name in _VIEWING.split() and isinstance(source, Handle) and isinstance(moved, Handle):
        return moved._as_view_of(source) if name != "diag" or len(source.shape) == 2 else moved
    return moved


def must_defer(caller: FrameType) -> bool:
    """Whether the frame that asks for an array is a product of SciPy's sparse matrices.

    Given a single object in place of the array, that leaves the product to the other operand.
    Products that have no such way out are refused.
    """
    module, name = caller.f_globals.get("__name__", ""), caller.f_code.co_name
    if module.startswith("pandas.core") and name == "dot":
        raise _refusal("pandas")
    return module.startswith("scipy.sparse") and (name in _SCIPY_PRODUCTS or "multiply" in name)


class _NoFactor(np.ndarray):
    """Entries that `ndarray.dot` cannot multiply, although it asks nobody.

    It makes its result in the class of the factor with the higher priority, which this class
    refuses. `numpy.asarray` drops the class, and so is not touched.
    """

    __array_priority__ = 100

    def __array_finalize__(self, source: Any) -> None:
        if isinstance(source, _NoFactor) and self.base is None:
            raise _refusal("numpy.ndarray.dot")


def handed_over(values: Array, caller: FrameType) -> Array:
    """The entries, for the frame that asks for an array, unless it is known to compute."""
    frame, called = caller, None
    while (module := frame.f_globals.get("__name__", "")).startswith(("numpy.", "scipy.")):
        if _COMPUTING.match(module) or (module, frame.f_code.co_name) in _SCIPY_COMPUTING:
            called = module, frame.f_code.co_name
        elif module == "scipy._lib._util" and (wrapped := frame.f_locals.get("f")):
            called = wrapped.__module__, wrapped.__name__  # scipy.linalg's wrapper for stacks
        if (frame := frame.f_back) is None:  # type: ignore[assignment]
            break
    if called and called[1] not in _HARMLESS:
        raise _refusal(f"{called[0].partition('._')[0]}.{called[1]}")
    return values.view(_NoFactor) if "dot" in caller.f_code.co_names else values
