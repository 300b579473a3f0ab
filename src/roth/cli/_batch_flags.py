"""The flags of `roth batch` that come from the options of its operations."""

from argparse import Namespace

from .._arithmetic.factoring import read_primes
from .._arithmetic.scalars import seconds
from .._errors import InputError
from ..batch._operations import AT_LEAST, OPERATIONS, Operation, Option, Options

# Each operation by its name on the command line.
OFFERED: dict[str, Operation] = {
    name.replace("_", "-"): operation
    for name, operation in OPERATIONS.items()
    if operation.is_stored and all(name != other.for_negative for other in OPERATIONS.values())
}
FLAGS = list(dict.fromkeys(x for operation in OFFERED.values() for x in operation.options))


def _takers(option: Option) -> str:
    return " and ".join(name for name, operation in OFFERED.items() if option in operation.options)


def flag_help(option: Option) -> str:
    text = option.help if option is AT_LEAST else f"for {_takers(option)}: {option.help}"
    return text if option.default is None else f"{text}; {option.default} by default"


def read_flags(given: Namespace) -> tuple[str, Options, Options]:
    """The operation's name, the options that its folder stores, and the others."""
    name, operation = given.operation.replace("-", "_"), OFFERED[given.operation]
    stored, others = Options(), Options()
    for option in FLAGS:
        value = getattr(given, option.name)
        if option not in operation.options:
            if value is not None and option is not AT_LEAST:
                raise InputError(f"{option.flag} goes with {_takers(option)}")
            continue
        value = option.default if value is None else value
        if value is None:
            if option.is_needed:
                raise InputError(f"{option.flag} goes with {given.operation}, which needs it")
        elif option.changes_answers:
            stored[option.name] = abs(value)
            if value < 0 and operation.for_negative:
                name = operation.for_negative
        else:
            others[option.name] = read_primes(value) if option.kind == "primes" else seconds(value)
    return name, stored, others
