"""The private modules that the pickles of version 0.1.0 name, and where their contents are now.

Each becomes a stand-in in `sys.modules`, which imports nothing until a pickle asks it for a name.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

# An old module's public names are those of a public module; its private ones are listed.
MOVED: dict[str, str | dict[str, str]] = {
    "roth._domains": {},
    "roth._domains.context": {"_unpickle": "roth._api.context:restore_context"},
    "roth._domains.matrix": {"_unpickle": "roth._migrations.moved_modules:restore_matrix"},
    "roth._domains.poly": "roth",
    "roth._domains.public": {
        "domain_of": "roth._api.over:domain_of",
        "Domain": "roth:Domain",
        "GF": "roth:GF",
        "Zmod": "roth:Zmod",
    },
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


def restore_matrix(ring: Any, entries: Any) -> Any:
    return ring.matrix(entries)


def _stand_in(old: str, new: str | dict[str, str]) -> ModuleType:
    def find(name: str) -> Any:
        place = new.get(name) if isinstance(new, dict) else f"{new}:{name}" * (name[0] != "_")
        if not place:
            raise AttributeError(f"module {old!r} has no attribute {name!r}")
        import_module("roth._core")
        path, attribute = place.split(":")
        return getattr(import_module(path), attribute)

    module = ModuleType(old)
    vars(module)["__getattr__"] = find
    return module


def serve_old_modules() -> None:
    sys.modules.update({old: _stand_in(old, new) for old, new in MOVED.items()})
