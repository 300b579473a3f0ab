"""What a code remembers of its construction, to and from JSON values."""

from typing import Any

from ..._api.documents import DamagedError, expect
from ..._arithmetic.scalars import shown
from ..._rings.integers import INTEGERS
from ...coding._codes.code import Claim
from .encoding import array_from_json, array_to_json, domain_from_json, domain_to_json

# For each kind of claim, the keys of its data in order, with their types.
PARTS = {
    "automorphism": {"permutation": "positions"},
    "exchange": {"permutation": "positions", "negated": "positions"},
    "factors": dict.fromkeys(("m1", "n1", "m2", "n2"), "count"),
    "reed_muller": {"r": "count", "m": "count"},
    "reed_solomon": {
        "field": "domain",
        "points": "elements",
        "multipliers": "elements",
        "rows": "count",
        "are_checks": "count",
    },
}


def _write(part: str, value: Any) -> Any:
    if part == "count":
        return value
    return domain_to_json(value) if part == "domain" else array_to_json(value, INTEGERS)


def _read(part: str, value: Any) -> Any:
    if part == "count":
        return expect(value, int, "a number")
    if part == "domain":
        return domain_from_json(value)
    numbers = array_from_json(value)
    if numbers.ndim != 1 or (part == "positions" and numbers.dtype == object):
        raise DamagedError(f"the {part} of a claim are no list of integers")
    return numbers.astype(int) if part == "positions" else numbers


def claim_to_json(claim: Claim) -> dict[str, Any]:
    pairs = zip(PARTS[claim[0]].items(), claim[1:], strict=True)
    return {"kind": claim[0]} | {key: _write(part, value) for (key, part), value in pairs}


def claim_from_json(value: Any) -> Claim:
    if (kind := expect(expect(value, dict, "a claim").get("kind"), str, "its kind")) not in PARTS:
        raise DamagedError(f"no kind of claim is called {shown(kind)}")
    return kind, *(_read(part, value.get(key)) for key, part in PARTS[kind].items())
