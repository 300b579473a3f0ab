"""Runs a job in another process: one of the Python libraries, PARI or GAP."""

import os
import pickle
import shutil
import signal
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from worker import PATIENCE, ROUND_SECONDS, ROUNDS

import roth

HERE = Path(__file__).parent
SAGE_PYTHON = os.environ.get("ROTH_SAGE_PYTHON", HERE.parent / ".venv-sage/bin/python")
CODES_PYTHON = os.environ.get("ROTH_CODES_PYTHON", HERE.parent / ".venv-codes/bin/python")
PEERS = ("python-flint", "Sage", "PARI", "GAP", "galois")
_LIBRARIES = {"roth": "roth", "arrays": "arrays"}
_LIBRARIES |= {"python-flint": "flint", "Sage": "sage", "galois": "galois"}
USES_BLAS = {"Sage", "galois"}
AVX2_ONLY = {"ROTH_ISA": "avx2", "OPENBLAS_CORETYPE": "Haswell"}
_GP = ["gp", "-q", "-f", "-s", "6G", "--default", "nbthreads=1"]


@dataclass
class Outcome:
    seconds: float
    answer: list | None  # None if it was stopped after those seconds
    peak: float | None = None  # MiB beyond what the process held before


def _python(name):
    return SAGE_PYTHON if name == "Sage" else sys.executable


@cache
def is_installed(name):
    if name in ("PARI", "GAP"):
        return shutil.which("gp" if name == "PARI" else "gap") is not None
    probe = [_python(name), "-c", "import " + _LIBRARIES[name]]
    return (
        shutil.which(_python(name)) and subprocess.run(probe, capture_output=True).returncode == 0
    )


def _output(command, script="", environment=None):
    inherited = {k: v for k, v in os.environ.items() if k != "OPENBLAS_CORETYPE"}
    return subprocess.run(
        command,
        input=script,
        capture_output=True,
        text=isinstance(script, str),
        check=True,
        env=inherited | (environment or {}),
    ).stdout


def _modulus(over):
    return getattr(over, "modulus", None) and over.modulus.coeffs


def _in_python(name, job, A, over, limit, environment):
    entries = A.ravel().tolist() if A.dtype == object else A.tobytes()
    domain = over.order, _modulus(over), over.is_field
    request = pickle.dumps((_LIBRARIES[name], job, entries, A.dtype.char, domain, limit))
    try:
        found = pickle.loads(_output([_python(name), HERE / "worker.py"], request, environment))
    except subprocess.CalledProcessError as failure:
        if failure.returncode != -signal.SIGALRM:
            raise
        return Outcome(limit, None)
    return found and Outcome(*found)


def _pari_matrix(A, over):
    text = "[" + ";".join(",".join(map(str, line)) for line in A.tolist()) + "]"
    if isinstance(over, roth.NumberField):
        rows = (
            ",".join(f"Polrev([{','.join(map(str, x.coeffs))}], 'a)" for x in line) for line in A
        )
        return f"Mod([{';'.join(rows)}], Polrev([{','.join(map(str, _modulus(over)))}], 'a))"
    if over is None or not _modulus(over):
        return text + (f" * Mod(1, {over.order})" if over else "")
    p = over.characteristic
    generator = f"ffgen(Mod(1, {p}) * Polrev({list(_modulus(over))}), 'a)"
    return f"my(a = {generator}); apply(c -> a^0 * subst(Pol(digits(c, {p})), x, a), {text})"


def _in_pari(job, A, over, limit):
    call, answer = {
        "matmul": ("A * A", "concat(R[1,], R[#R,])"),
        "rank": ("matrank(A)", "[R]"),
        "inv": ("A^-1", "concat(R[1,], R[#R,])"),
        "charpoly": ("charpoly(A)", "Vecrev(R)"),
    }[job]
    if isinstance(over, roth.NumberField):
        answer = f"concat([Vecrev(lift(c), {over.degree}) | c <- {answer}])"
    return f"""
        make() = {_pari_matrix(A, over)};
        A = make(); best = oo; total = 0;
        {{for(i = 1, {ROUNDS}, k = 0; start = getwalltime();
            until((t = (getwalltime() - start) / 1000.) >= {ROUND_SECONDS},
                R = alarm({limit or 0}, {call});
                if(type(R) == "t_ERROR", print(errname(R)); quit); k++);
            best = min(best, t / k); if((total += t) >= {PATIENCE}, break));}}
        code(c) = if(type(c) == "t_FFELT", subst(c.pol, 'a, c.p), lift(c));
        print(best); foreach({answer}, c, print(code(c)));
    """


def _in_gap(job, A, over):
    call, answer = {
        "matmul": ("A * A", "code(Concatenation(R[1], R[Length(R)]))"),
        "rank": ("RankMat(A)", "[R]"),
        "inv": ("InverseMutable(A)", "code(Concatenation(R[1], R[Length(R)]))"),
        "charpoly": (
            "CharacteristicPolynomial(F, F, A)",
            "code(CoefficientsOfUnivariatePolynomial(R))",
        ),
    }[job]
    p, k = over.characteristic, over.degree
    return f"""
        F := GF({over.order});;
        T := List([0 .. Size(F) - 1], c -> Sum([0 .. {k - 1}], i ->
            (QuoInt(c, {p}^i) mod {p}) * Z(Size(F))^i));;
        code := v -> List(v, c -> Position(T, c) - 1);;
        A := ImmutableMatrix(F, List({A.tolist()}, r -> T{{r + 1}}));;
        means := [];; total := 0.;;
        while Length(means) < {ROUNDS} and total < {PATIENCE:f} do
            k := 0; start := NanosecondsSinceEpoch();
            repeat R := {call}; k := k + 1; t := Float((NanosecondsSinceEpoch() - start) / 10^9);
            until t >= {ROUND_SECONDS};
            Add(means, t / k); total := total + t;
        od;
        Print(Minimum(means), "\\n");
        for x in {answer} do Print(x, "\\n"); od;
    """


def run_job(name, job, A, over, limit=None, environment=None):
    """None if the peer has no such job. One that takes more than `limit` seconds is stopped."""
    over = over if isinstance(over, roth.Domain) else roth.GF(over)
    if name in _LIBRARIES:
        return _in_python(name, job, A, over, limit, environment)
    if name == "PARI":
        output = _output(_GP, _in_pari(job, A, over, limit))
    elif over.is_field and over.order <= 256:  # the fields of GAP's packed matrices
        output = _output(["gap", "-q", "-A", "-o", "8g"], _in_gap(job, A, over))
    else:
        return None
    words = output.replace(" E", "E").split()
    if words[0].startswith("e_"):
        return Outcome(limit, None) if words[0] == "e_ALARM" else None
    return Outcome(float(words[0]), list(map(int, words[1:])))


def pari_frobenius(A, p=None):
    """The seconds that matfrobenius(A, 2) takes and the invariant factors, or None twice."""
    if not is_installed("PARI"):
        return None, None
    script = f"""
        A = {_pari_matrix(A, p and roth.GF(p))};
        start = getwalltime(); F = matfrobenius(A, 2)[1]; print((getwalltime() - start) / 1000.);
        foreach(matfrobenius(F, 1), f, print(Vecrev(lift(f))));
    """
    seconds, *factors = _output(_GP, script).strip().splitlines()
    return float(seconds), [tuple(map(int, f.strip("[]").split(","))) for f in factors]


def pari_smith(A, transform):
    """The best of three times of matsnf, and the rising diagonal."""
    script = f"""
        A = {_pari_matrix(A, None)}; best = oo;
        {{for(i = 1, 3, t = getwalltime(); R = matsnf(A, {int(transform)});
            best = min(best, getwalltime() - t));}}
        print(best);
        foreach(Vecrev({"vector(#A, i, R[3][i, i])" if transform else "R"}), d, print(d));
    """
    milliseconds, *diagonal = map(int, _output(_GP, script).split())
    return milliseconds / 1000, tuple(diagonal)


def pari_irreducible(coefficients):
    """The seconds for each binary polynomial, which is converted beforehand."""
    script = f"""
        F = [Mod(1, 2) * Polrev(c) | c <- {coefficients.tolist()}];
        best = oo;
        {{for(i = 1, 3, t = getwalltime(); apply(polisirreducible, F);
            best = min(best, getwalltime() - t));}}
        print(best);
    """
    return int(_output(_GP, script)) / 1000 / len(coefficients)


def versions():
    """Of the peers that are installed."""
    listed = "import importlib.metadata as m, sys\nfor x in sys.argv[1:]: print(x, m.version(x))"
    packages = {
        sys.executable: ("python-flint", "numpy", "galois", "sympy", "stim"),
        SAGE_PYTHON: ("passagemath-linbox", "passagemath-m4ri-m4rie"),
        CODES_PYTHON: ("qldpc", "ldpc"),
    }
    commands = [([python, "-c", listed, *names], "") for python, names in packages.items()]
    gap = 'Print("GAP ", GAPInfo.Version, "\\nGUAVA ", InstalledPackageVersion("guava"), "\\n");'
    commands += [(_GP, 'print("PARI ", strjoin(version(), "."))'), (["gap", "-q", "-A"], gap)]
    found = (_output(*command) for command in commands if shutil.which(command[0][0]))
    return ", ".join("".join(found).splitlines())
