"""The distances of circuits beyond memories, and counts of their lightest errors.

Each is timed from the circuit, in a new process.
"""

from code_peers import in_process
from external import AVX2_ONLY
from harness import Row, check
from real_codes import _PATH

_SETUP = """
import circuit_families, code_families, roth
from functools import cache
@cache
def circuit(name, *sizes):
    make = getattr(circuit_families, name, None) or code_families.memory
    return make(*sizes).matrices[0]
def job(what, *sizes):
    if what == "prepare":  # the call that is not timed builds the circuit
        return job("count", "memory", "repetition_code:memory", 3, 3), circuit(*sizes).num_qubits
    model = roth.coding.ErrorModel(circuit(*sizes))
    return (model.leading_order() if what == "count" else model.distance()).distance
"""
SURFACE = "memory", "surface_code:rotated_memory_z"
# Each with its distance, and the seconds that it may take.
JOBS = {
    "two transversal CNOTs, 33 rounds": ("distance", ("transversal", 11, 11), 11, 5),
    "honeycomb code of 288 qubits": ("distance", ("honeycomb", 12, 36), 8, 5),
    "twisted XZZX code of 145 qubits": ("distance", ("twisted_xzzx", 8, 2), 17, 30),
    "stim's colour circuit of size 11": (
        "distance",
        ("memory", "color_code:memory_xyz", 11, 11),
        6,
        10,
    ),
    "bicycle of 144 qubits, 12 rounds": ("distance", ("bicycle_memory", 12, 6, 12), 10, 1),
    "counting the surface code's lightest errors": ("count", (*SURFACE, 7, 7), 7, 1),
    "the same": ("count", (*SURFACE, 15, 15), 15, 10),
}


def targets():
    for job, (what, sizes, d, bound) in JOBS.items():
        best, held = (
            in_process(_SETUP, ("prepare", *sizes), (what, *sizes), environment=_PATH | isa)
            for isa in ({}, AVX2_ONLY)
        )
        check(best.answer == held.answer == d, job)
        on_avx2 = held.seconds, bound
        yield Row(f"{job}: d = {d}", best.seconds, "the bound", bound, within=1, on_avx2=on_avx2)
