"""The private modules that the pickles of version 0.1.0 name, and where their contents are now.

Each becomes a stand-in in `sys.modules`, which imports nothing until a pickle asks it for a name.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

from ._api.context import restore_context
from ._api.domains import Domain, Zmod
from ._api.finite_fields import GF
from ._api.over import domain_of

# An old module's public names are those of a public module; its private ones are listed.
MOVED: dict[str, str | dict[str, Any]] = {
    "roth._domains": {},
    "roth._domains.context": {"_unpickle": restore_context},
    "roth._domains.matrix": {"_unpickle": lambda ring, entries: ring.matrix(entries)},
    "roth._domains.poly": "roth",
    "roth._domains.public": {"domain_of": domain_of, "Domain": Domain, "GF": GF, "Zmod": Zmod},
    "roth._forms.dense": "roth",
    "roth._pairs": {},
    "roth._pairs.control": "roth.pairs",
    "roth._pairs.forms": "roth.pairs",
    "roth._codes": {},
    "roth._codes.cyclic": "roth.coding",
    "roth._codes.sequences": "roth.coding",
    "roth._codes.structure": "roth.coding",
    "roth.io._encoding": "roth.io",
    "roth.io._saved": "roth.io",
}


def _stand_in(old: str, new: str | dict[str, Any]) -> ModuleType:
    def find(name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(f"module {old!r} has no attribute {name!r}")
        return getattr(import_module(str(new)), name)

    module = ModuleType(old)
    vars(module).update(new if isinstance(new, dict) else {"__getattr__": find})
    return module


def serve_old_modules() -> None:
    sys.modules.update({old: _stand_in(old, new) for old, new in MOVED.items()})
