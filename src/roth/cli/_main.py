"""Arguments, errors and exit codes."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from typing import Any, get_args

from .._config import set_threads
from .._errors import RothError
from .._version import __version__
from ..coding._equivalence.symmetries import By
from ..coding._running.options import GOALS
from ..io._read import FORMATS
from . import _chop, _classes, _codes, _commands, _family_command, _search_command, _verifying
from ._batch import run_batch
from ._batch_flags import FLAGS, OFFERED, flag_help
from ._inputs import SavedFileError

EXAMPLES = {
    "form": "roth form A.txt --over 7\nroth form A.csv --over QQ --kind jordan -o form.json\n"
    "roth form A.txt --over ZZ --kind smith\nroth form G.txt --over 'GF(2)[D]' --kind popov",
    "check": "roth check A.txt D.txt C.txt --over 7\n"
    "roth check A1.txt A2.txt D1.txt D2.txt C1.txt C2.txt --over 7",
    "similar": "roth similar A.txt B.txt --over 'GF(2^8)'\n"
    "roth similar A1.txt A2.txt B1.txt B2.txt --over 2",
    "chop": "roth chop M24.m1 M24.m2 -o series.json\nroth chop A.txt B.txt --over 3 --summands",
    "solve": "roth solve sylvester A.txt B.txt C.txt --over QQ",
    "charpoly": "roth charpoly A.txt --over 2",
    "minpoly": "roth minpoly A.txt --over 2 --json",
    "rank": "roth rank H.alist --over 2",
    "code": "roth code bch 255 17 -o bch.json\n"
    "roth code bivariate_bicycle 'x^3 + y + y^2' 'y^3 + x + x^2' 12,6 -o gross.json\n"
    "roth code cyclic 'x^2 + x + 2' 4 constant=-1 --over 3 -o G.magma\n"
    "roth code two_block '1 + x^4' '1 + x + y' 'metacyclic(6, 2, -1)' -o code.json",
    "distance": "roth distance G.txt --over 2 --timeout 60\nroth distance gross.json\n"
    "roth distance H.alist --over 2 --goal decide --at-least 12\n"
    "roth distance --css code.npz:hx code.npz:hz --over 2\n"
    "roth distance G.txt --over 2 --checkpoint state/ --scheduler tcp://localhost:8786\n"
    "roth distance --stabilizers paulis.txt\nroth distance --circuit memory.stim",
    "weights": "roth weights G.txt --over 2 --plot weights.png\n"
    "roth weights H.txt --check-matrix --over 2 --up-to 12 --words words.mtx",
    "equivalent": "roth equivalent G1.txt G2.txt --over 2\n"
    "roth equivalent --css a.npz:hx a.npz:hz b.npz:hx b.npz:hz --over 2 --by exchange -o map.json",
    "automorphisms": "roth automorphisms G.txt --over 4 --by semilinear\n"
    "roth automorphisms gross.json -o group.json",
    "classify": "roth classify first.json second.json third.json",
    "search": "roth search bicycles --n 144 --k 12 -o found.json\n"
    "roth search two-block --group 'metacyclic(7, 3, 2)' --weight 8 --csv found.csv\n"
    "roth search lifted-products --shape 3,4 --size 7\n"
    "roth search quasi-cyclic --n 102 --k 26 --at-least 32 --stop-after 1",
    "verify": "roth verify form.json\nroth verify distance.json --word-only",
    "export": "roth export distance.json proof/",
    "batch": "roth batch invariant-factors stack.npy --over 2 -o out/\n"
    "roth batch minimum-distance codes.npy --over 2 -o out/ --at-least 20 --indices good.npy",
}
_OF_SOME_COMMANDS = "output", "plot", "words", "checkpoint", "kind", "gauge", "circuit", "bare"
EXIT_CODES = "exit status: 0 for yes or done, 1 for no, 2 for an error"


def _examples(text: str) -> str:
    return "examples:\n" + "".join(f"  {line}\n" for line in text.split("\n")) + "\n" + EXIT_CODES


def _positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


class _Once(argparse.Action):
    """A second value would replace the first without a word."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        options: argparse.Namespace,
        value: Any,
        flag: Any = None,
    ) -> None:
        if flag and vars(options).setdefault(f"first {self.dest}", value) != value:
            advice = "; to choose in each file, write FILE:KEY" * (self.dest == "key")
            parser.error(f"{flag} is given twice{advice}")
        setattr(options, self.dest, value)


def _add_roles(sub: argparse.ArgumentParser) -> Any:
    """Returns the group of the flags that say what a matrix is."""
    role = sub.add_mutually_exclusive_group()
    role.add_argument(
        "--check-matrix", action="store_true", default=None, help="whatever the file says"
    )
    role.add_argument(
        "--generator-matrix",
        "--no-check-matrix",
        action="store_false",
        dest="check_matrix",
        default=None,
        help="likewise; it is that if the file says nothing",
    )
    return role


def _add_comparing(sub: argparse.ArgumentParser) -> None:
    """The arguments of a command that takes one code from each file."""
    sub.add_argument("files", nargs="+", metavar="FILE", help="a matrix or a saved code")
    sub.add_argument("--by", choices=get_args(By), help="the maps; by default as in roth.coding")
    sub.add_argument("--timeout", type=float, metavar="S", help="give up after S seconds")
    roles = _add_roles(sub)
    for role, about in [
        ("css", "the files come in pairs, HX and HZ"),
        ("stabilizers", "each file has Pauli strings, or X and Z parts"),
        ("gauge", "each has those of a subsystem code"),
    ]:
        roles.add_argument(f"--{role}", action="store_const", dest="role", const=role, help=about)
    about = "whether the columns of those are x0, z0, x1, z1, ..."
    sub.add_argument("--interleaved", action=argparse.BooleanOptionalAction, help=about)
    sub.set_defaults(role="G")


def _parser() -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(
        "roth",
        description="Exact linear algebra over finite fields, number fields and ZZ, with proofs.",
        epilog=_examples("\n".join(text.split("\n")[0] for text in EXAMPLES.values())),
        formatter_class=layout,
    )
    parser.add_argument("--version", action="version", version=f"roth {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(
        name: str, run: Callable[[argparse.Namespace], int], about: str
    ) -> argparse.ArgumentParser:
        sub = commands.add_parser(
            name,
            help=about,
            description=about,
            epilog=_examples(EXAMPLES[name]),
            formatter_class=layout,
        )
        sub.register("action", None, _Once)
        sub.set_defaults(run=run, command=name, **dict.fromkeys(_OF_SOME_COMMANDS))
        if name not in ("verify", "export", "search"):
            domains = "the domain: 7, 256, 'GF(2^8, x^8+x^4+x^3+x+1)', QQ, 'QQ(i)', "
            domains += "'QQ(a, a^3 - 2)', QQbar, ZZ, 'Zmod(12)' or 'GF(2)[x]'"
            is_optional = name in ("distance", "weights", "equivalent", "automorphisms", "classify")
            is_optional |= name == "chop"
            domains += "; not needed if the file names its field" * is_optional
            domains = "the field; 2 for most families" if name == "code" else domains
            is_optional |= name == "code"
            sub.add_argument("--over", required=not is_optional, metavar="DOMAIN", help=domains)
        sub.add_argument("--json", action="store_true", help="print the whole answer as JSON")
        sub.add_argument("--threads", type=_positive, metavar="K", help="all cores by default")
        return sub

    def matrices(
        sub: argparse.ArgumentParser, names: str, save: bool = True, plot: bool = False
    ) -> None:
        sub.set_defaults(names=names)
        for name in names:
            sub.add_argument(name, help="a matrix file, FILE:KEY, or - for standard input")
        if save:
            sub.add_argument(
                "-o", "--output", metavar="FILE.json", help="save the proof for `roth verify`"
            )
        if plot:
            sub.add_argument("--plot", metavar="FILE.png", help="draw the block structure")
        files = sub.add_argument_group("where a file is ambiguous")
        files.add_argument("--format", choices=FORMATS, metavar="NAME", help=", ".join(FORMATS))
        flag = argparse.BooleanOptionalAction
        files.add_argument("--header", action=flag, help="whether the first row is a header")
        files.add_argument("--index", action=flag, help="whether the first column is an index")
        files.add_argument(
            "--decimals", action="store_true", default=None, help="over QQ, read 0.25 as 1/4"
        )
        files.add_argument("--exponents", action=flag, help="whether an alist's values are those")
        files.add_argument("--one-based", action=flag, help="whether indices count from 1")
        files.add_argument("--key", help="which matrix of each file that has several")

    form = command("form", _commands.form, "a canonical form F and a transform Q, with A Q = Q F")
    form.add_argument(
        "--kind",
        choices=("frobenius", "primary", "jordan", "hermite", "smith", "popov"),
        default="frobenius",
        help="hermite and smith are for ZZ, Zmod and polynomials, and popov for polynomials",
    )
    form.add_argument(
        "--extend", action="store_true", help="the classical Jordan form, over a larger field"
    )
    matrices(form, "A", plot=True)
    check = command("check", _commands.check, "is [[A, C], [0, D]] similar to diag(A, D)?")
    matrices(check, "ADC", plot=True)
    similar = command("similar", _commands.similar, "are A and B similar?")
    matrices(similar, "AB")
    for sub in (check, similar):
        about = "for sets: all the files of one set, then those of the next; or 3-D arrays"
        sub.add_argument("more", nargs="*", default=[], help=about)
    chop = command("chop", _chop.chop, "the composition factors of a set of matrices")
    _chop.add_arguments(chop)
    matrices(chop, "")
    solve = command(
        "solve", _commands.solve, "solve A X + X B = C (sylvester) or X - A X B = C (stein)"
    )
    solve.add_argument("equation", choices=("sylvester", "stein"))
    matrices(solve, "ABC")
    for name, about in (("charpoly", "characteristic"), ("minpoly", "minimal")):
        matrices(command(name, _commands.polynomial, f"the {about} polynomial"), "A", save=False)
    matrices(command("rank", _commands.rank, "the rank"), "A", save=False)
    code = command("code", _family_command.build, "build a code of a family, and save it")
    code.add_argument("family", metavar="NAME", help=", ".join(_family_command.FAMILIES))
    code.add_argument(
        "arguments", nargs="*", metavar="ARGUMENT", help="as in roth.coding; options as NAME=VALUE"
    )
    code.add_argument(
        "-o", "--output", metavar="FILE", help="FILE.json for the code; else its matrix is written"
    )
    distance = command("distance", _codes.distance, "the minimum distance of a code, with a word")
    distance.add_argument(
        "--goal",
        choices=GOALS,
        default="exact",
        help="upper looks only for light words; decide stops once --at-least is proved or refuted",
    )
    distance.add_argument("--seed", type=int, default=0, metavar="N", help="for the random choices")
    distance.add_argument(
        "--at-least", type=_positive, metavar="D", help="stop, with status 1, at a lighter word"
    )
    distance.add_argument(
        "--timeout", type=float, metavar="S", help="stop after S seconds, with the bounds by then"
    )
    matrices(distance, "")
    weights = command("weights", _codes.weights, "the weight distribution of a code")
    weights.add_argument("--plot", metavar="FILE.png", help="draw it")
    weights.add_argument("--up-to", type=_positive, metavar="W", help="only the weights up to W")
    weights.add_argument(
        "--words", metavar="FILE", help="write the words up to W, or else the lightest, as rows"
    )
    weights.add_argument("--timeout", type=float, metavar="S", help="give up after S seconds")
    matrices(weights, "", save=False)
    for sub in (distance, weights):
        sub.add_argument("G", nargs="?", help="a matrix or a saved code, or - for standard input")
        sub.add_argument("--css", nargs=2, metavar=("HX", "HZ"), help="the checks of a CSS code")
        sub.add_argument("--side", choices=("X", "Z"), help="only the logical operators of a type")
        sub.add_argument("--logicals", metavar="L", help="only the words c with L c != 0")
        _add_roles(sub)
        quantum = sub.add_argument_group("in place of a matrix")
        quantum.add_argument("--stabilizers", metavar="S", help="Pauli strings, or X and Z parts")
        quantum.add_argument(
            "--interleaved",
            action=argparse.BooleanOptionalAction,
            help="whether their columns are x0, z0, x1, z1, ...",
        )
        if sub is distance:
            quantum.add_argument("--gauge", metavar="G", help="those of a subsystem code")
            quantum.add_argument(
                "--bare", action="store_true", default=None, help="its bare distance"
            )
        quantum.add_argument("--circuit", metavar="FILE", help="stim's .stim or .dem")
    search = command("search", _search_command.search, "the best codes of a family, with proofs")
    _search_command.add_arguments(search)
    for sub in (distance, weights, search):
        long = sub.add_argument_group("for a long search")
        long.add_argument("--checkpoint", metavar="FOLDER", help="keep its state there, and go on")
        long.add_argument("--checkpoint-every", type=float, metavar="S", help="60 s by default")
        long.add_argument("--scheduler", metavar="ADDRESS", help="run it on this Dask cluster")
    for name, run, about in [
        ("equivalent", _classes.equivalent, "are two codes equivalent?"),
        ("automorphisms", _classes.automorphisms, "the automorphism group of a code"),
        ("classify", _classes.classes, "sort codes into classes of equivalent ones"),
    ]:
        _add_comparing(sub := command(name, run, about))
        matrices(sub, "", save=name != "classify")
    verify = command("verify", _verifying.verify, "recheck a saved result")
    verify.add_argument("file", help="from -o or roth.io.save, or a folder from `roth batch`")
    verify.add_argument(
        "--word-only", action="store_true", help="of a distance, check only the upper bound"
    )
    export = command("export", _verifying.export, "write a distance's claim, and its checker in C")
    export.add_argument("file", help="a saved distance, or what `roth search` saved")
    export.add_argument("folder", help="where claim.txt and check.c go")
    export.add_argument("--number", type=int, metavar="N", help="which code of a search, from 0")
    for sub in (verify, export):
        sub.add_argument("--timeout", type=float, metavar="S", help="give up after S seconds")
    batch = command("batch", run_batch, "one question of every matrix in a .npy stack; resumable")
    batch.add_argument(
        "operation", choices=[*OFFERED], metavar="OPERATION", help=", ".join(OFFERED)
    )
    batch.add_argument(
        "stack", help="a .npy file of shape (..., m, n); (..., n) for polynomials and circulants"
    )
    batch.add_argument(
        "-o", "--output", required=True, metavar="FOLDER", help="where the results go"
    )
    batch.add_argument(
        "--indices", metavar="FILE", help="write those of the members that pass: .npy, or text"
    )
    for option in FLAGS:
        batch.add_argument(
            option.flag,
            type={"integer": int, "seconds": float}.get(option.kind, _positive),
            nargs="+" if option.kind == "primes" else None,
            metavar=option.metavar,
            help=flag_help(option),
        )
    batch.add_argument("--chunk-size", type=_positive, metavar="N", help="matrices for each file")
    batch.add_argument(
        "--scheduler", metavar="ADDRESS", help="send the chunks to this Dask cluster"
    )
    return parser


def _describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        return f"out of memory ({error})"
    expected = isinstance(error, RothError | ImportError | OSError | SavedFileError)
    return str(error) if expected else f"internal error, {type(error).__name__}: {error}"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):  # a file's name may be outside the stream's code page
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        if options.threads:
            set_threads(options.threads)
        status = options.run(options)
        sys.stdout.flush()
        return int(status)
    except KeyboardInterrupt:
        print("roth: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:  # status 1 means "no", so nothing may escape with it
        print(f"roth: error: {_describe(error)}", file=sys.stderr)
        return 2
