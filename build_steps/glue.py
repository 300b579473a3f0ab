"""Tells the compiler which parts of the C that Cython wrote it need not optimise.

Most of that C is glue: it parses arguments, counts references and sets up the module. Optimising it
gains nothing, except in the files that handle a Python object for each entry, or whose calls take
nanoseconds. The marks are defined in simd/glue.h.
"""

import re
from pathlib import Path

HOT_GLUE = {"handle", "short_path", "python_ints", "object_table", "mat", "work"}

FUNCTION = re.compile(r"^static [^;{]*\{\n.*?^\}$", re.DOTALL | re.MULTILINE)
FILE_TABLE = re.compile(r"__pyx_f\[\] = \{(.*?)\}", re.DOTALL)
# The sections of a generated file: the module's own functions; the slots of its classes; what runs
# once, on import; and Cython's support code.
SECTIONS = ("module_code", "module_exttypes", "init_module", "utility_code_pragmas")


def glue_macros(folder: Path) -> list[tuple[str, str | None]]:
    """Unless a file of this folder is hot, has Cython call CPython where it would copy its code."""
    if HOT_GLUE & {path.stem for path in folder.glob("*.pyx")}:
        return []
    features = "PYLONG_INTERNALS", "FREELISTS", "DICT_VERSIONS", "AM_SEND"
    return [(f"CYTHON_USE_{feature}", "0") for feature in features]


def _mark(function: str, is_hot: list[bool]) -> str:
    """The mark for a function, or none if it has to be fast.

    `is_hot` is by the number of a source file, which a function names where it may raise an error.
    """
    place = re.search(r"__PYX_ERR\((\d+),", function)
    if is_hot[int(place[1])] if place else any(is_hot):
        return ""
    if "__pyx_pw_" in function[: function.index("{")]:  # it parses arguments
        return "ROTH_GLUE "
    if "__Pyx_RefNannySetupContext" not in function:  # it holds no Python object
        return ""
    has_c_loop = re.search(r"for \((?!;;)|while \(1\)", function)
    return "" if has_c_loop else "ROTH_GLUE "


def mark_glue(source: Path) -> None:
    """Marks a generated file in place. One of unknown layout is left alone, and builds slowly."""
    text = source.read_text("utf-8")
    parts = re.split(rf"/\* #### Code section: (?:{'|'.join(SECTIONS)}) ### \*/", text)
    files = FILE_TABLE.search(text)
    if len(parts) != len(SECTIONS) + 1 or not files:  # as in a file that is marked already
        return
    is_hot = [Path(name).stem in HOT_GLUE for name in re.findall(r'"(.*)"', files[1])]
    head, own, slots, start, support = parts
    own = FUNCTION.sub(lambda found: _mark(found[0], is_hot) + found[0], own)
    if any(is_hot):
        rest = [slots, "ROTH_GLUE_BEGIN", start, "ROTH_GLUE_END", support]
    else:
        rest = ["ROTH_GLUE_BEGIN", slots, start, support, "ROTH_GLUE_END"]
    source.write_text("\n".join([head, '#include "glue.h"', own, *rest]), "utf-8")
