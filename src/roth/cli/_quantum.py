"""What `roth distance` reads for stabilizer codes, subsystem codes and circuits."""

import sys
from argparse import Namespace
from typing import Any

from .._api.context import Context, naming
from .._api.over import domain_of
from .._errors import InputError
from .._progress import working
from ..coding._circuits import circuit_job
from ..coding._distance import DistanceJob
from ..coding._options import Options
from ..coding._row_spaces import compact, row_space
from ..coding._stabilizer import StabilizerCode, SubsystemCode, separated
from ..coding._symplectic import first_clash
from ._inputs import check_targets, read_matrices


def _is_interleaved(options: Namespace, A: Any) -> bool:
    """QDistRnd interleaves the columns of an integer .mtx file, and other programs do not.

    Where just one of the two readings commutes, that is the one.
    """
    source = options.source
    if source.format != "mtx" or source.remark:  # pairs and strings say which part is which
        if options.interleaved and source.format in ("mtx", "paulis", "code"):
            raise InputError("--interleaved does not fit: this file has its two parts apart")
        return bool(options.interleaved)
    if options.interleaved is not None or A.shape[1] % 2:
        return bool(options.interleaved)
    plain = compact(Context(options.over).any_matrix(A, "the file"))
    other = separated(plain)
    if other in row_space(plain):
        return False
    commute = [first_clash(reading) is None for reading in (plain, other)]
    if options.gauge or all(commute):
        raise InputError(
            "its columns may be x0, z0, x1, z1, ..., as QDistRnd has them, or the X part and then "
            "the Z part; give --interleaved or --no-interleaved"
        )
    if commute[1]:
        print("roth: its columns are x0, z0, x1, z1, ..., as only those commute", file=sys.stderr)
    return commute[1]


def quantum_job(options: Namespace, limits: Options) -> tuple[DistanceJob, str]:
    """And what it is called."""
    if options.circuit:
        if options.over is not None and domain_of(options.over).order != 2:
            raise InputError("a circuit is over GF(2); leave --over out")
        check_targets([options.output], [options.circuit])
        with working("reading"):
            job = circuit_job(options.circuit, None, limits, None)
        detectors, faults = job.matrices[0].shape
        return job, f"A model of {faults:,} faults and {detectors:,} detectors"
    (A,) = read_matrices(options, [name := options.stabilizers or options.gauge])
    with working("preparing"), naming(name):
        reading = {"interleaved": _is_interleaved(options, A), "over": options.over}
        code = (SubsystemCode if options.gauge else StabilizerCode)(A, **reading)
        subject = "gauge, bare" if options.bare else "gauge" if options.gauge else "stabilizers"
        job = code._job(subject, None, limits)
    gauge = f", {code.r}]] subsystem" if isinstance(code, SubsystemCode) else "]]"
    return job, f"A [[{code.n}, {code.k}{gauge} code over {code.domain!r}"
