from ..runtime.mat import Mat

def chop_small(
    lifts: Mat, *, matrices: tuple[Mat, ...], seed: int
) -> tuple[list[tuple[int, int | None]], Mat, Mat, Mat, Mat]: ...
