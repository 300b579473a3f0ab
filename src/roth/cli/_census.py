"""The commonest answers in a batch folder, in bounded memory."""

import heapq
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._arithmetic.scalars import Array
from .._rings.algebraic_rings import AlgebraicRing
from ..io.saved.folder import Folder

MOST_CLASSES = 100_000
SHOWN_CLASSES = 10


def _rows(folder: Folder) -> Iterator[Array]:
    """For each chunk, a row of numbers for each matrix's answer."""
    names = [x.name for x in folder.task.outputs if not x.is_proof]
    for chunk in folder.chunks:
        arrays, size = folder.read(chunk), len(folder.span(chunk))
        rows = np.hstack([arrays[x].reshape(size, -1).astype(_key_type(folder)) for x in names])
        if "at_least" in folder.options:  # a search that stopped early gave only an upper bound
            rows[rows < min(folder.options["at_least"], folder.shape[-1] + 1)] = 0
        yield rows


def _key_type(folder: Folder) -> np.dtype[Any]:
    order = folder.context.ring.order
    return (
        np.min_scalar_type(max(order - 1, *folder.shape[-2:]))
        if order and order <= 2**63 and folder.task.outputs[0].kind != "numbers"
        else np.dtype(object)
    )


def _keys(rows: Array) -> list[Any]:
    if rows.dtype == object or not rows.size:
        return list(map(tuple, rows.tolist()))
    return rows.view(f"V{rows.shape[1] * rows.itemsize}")[:, 0].tolist()


def _least_rank(folder: Folder) -> int:
    return int(max(1, folder.task.options["dimension"]))


def _spelled(folder: Folder, key: Any) -> str:
    row = np.frombuffer(key, _key_type(folder)).tolist() if isinstance(key, bytes) else list(key)
    if folder.task.operation == "minimum_distance" and not row[0]:
        least = folder.options.get("at_least")
        return f"below {least}" if least else f"rank below {_least_rank(folder)}"
    describe = folder.task.definition.describe
    assert describe is not None
    return describe(folder.context.ring, row)


def summarise(folder: Folder) -> dict[str, Any]:
    """Past MOST_CLASSES the rare ones are forgotten, and a second pass counts the leaders."""
    counts, complete = Counter[Any](), True
    if folder.task.definition.describe is None:  # its answers are matrices
        return {"matrices": folder.count, "classes": None, "commonest": []}
    for rows in _rows(folder):
        counts.update(_keys(rows))
        if len(counts) > MOST_CLASSES:
            cut = np.partition(np.fromiter(counts.values(), np.int64), -MOST_CLASSES // 2)[
                -MOST_CLASSES // 2
            ]
            kept = {key: count - int(cut) for key, count in counts.items() if count > cut}
            counts, complete = Counter(kept), False  # Misra and Gries's rule
    classes = len(counts) if complete else None
    if counts and not complete:
        leaders, counts = set(dict(counts.most_common(100 * SHOWN_CLASSES))), Counter()
        for rows in _rows(folder):
            counts.update(filter(leaders.__contains__, _keys(rows)))
    order: Any = str if isinstance(folder.context.ring, AlgebraicRing) else lambda key: key
    top = heapq.nsmallest(SHOWN_CLASSES, counts.items(), lambda item: (-item[1], order(item[0])))
    commonest = [{"answer": _spelled(folder, key), "count": count} for key, count in top]
    summary = {"matrices": folder.count, "classes": classes, "commonest": commonest}
    if "at_least" in folder.options:
        distances = (folder.read(chunk)["distance"] for chunk in folder.chunks)
        summary["lost_rank"] = sum(int(np.count_nonzero(found == 0)) for found in distances)
    return summary


def summary_lines(folder: Folder, summary: dict[str, Any]) -> list[str]:
    classes = (
        f"more than {MOST_CLASSES:,}" if summary["classes"] is None else f"{summary['classes']:,}"
    )
    question = folder.task.operation.replace("_", " ")
    definition, (m, n) = folder.task.definition, folder.shape[-2:]
    members = f"vectors of length {n}" if definition.takes_vectors else f"matrices of {m} x {n}"
    outcome = f"{classes} classes by {question}" if definition.describe else f"{question} is done"
    lines = [f"{folder.count:,} {members} over {folder.context.domain!r}: {outcome}"]
    for entry in summary["commonest"]:
        answer = entry["answer"] if len(entry["answer"]) < 80 else entry["answer"][:76] + "..."
        lines.append(f"{entry['count']:>14,}  {answer}")
    if lost := summary.get("lost_rank"):
        lines.append(f"The rank is below {_least_rank(folder)} in {lost:,} of those that fail.")
    return [*lines, f"Open the results with roth.io.load({str(folder.path)!r})."]
