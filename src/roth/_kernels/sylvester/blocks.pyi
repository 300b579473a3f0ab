from ..runtime.mat import Mat

def solve(
    C: Mat,
    f: Mat,
    g: Mat,
    parameters: Mat | None = None,
    *,
    f_runs: list[tuple[int, int]],
    g_runs: list[tuple[int, int]],
    stein: bool,
) -> tuple[bool, Mat]: ...
