"""What other libraries may do with a Matrix. They know no domain, so they may not compute."""

from __future__ import annotations

from collections.abc import Callable
from types import FrameType
from typing import Any

import numpy as np

from .._api.context import Context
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
    "append block column_stack concatenate copy delete diag diagonal flip fliplr flipud hstack "
    "ravel repeat reshape roll rot90 squeeze stack take tile transpose tril triu vstack"
)

# These convert the other operand to an array before they would ask it.
_SCIPY_PRODUCTS = {"_matmul_dispatch", "_mul_dispatch", "_rmatmul_dispatch", "_rmul_dispatch"}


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
    return context.reshaped_out(context.convert(values.reshape(1, -1), "an entry"), values.shape)


def must_defer(caller: FrameType) -> bool:
    """Whether the frame that asks for an array is a product of SciPy's sparse matrices.

    Given a single object in place of the array, that leaves the product to the other operand.
    Products that have no such way out are refused.
    """
    module, name = caller.f_globals.get("__name__", ""), caller.f_code.co_name
    if module.startswith("pandas.core") and name == "dot":
        raise _refusal("pandas")
    return module.startswith("scipy.sparse") and (name in _SCIPY_PRODUCTS or "multiply" in name)
