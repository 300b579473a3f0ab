from ..runtime.mat import Mat

def spin_flag(
    seeds: Mat, *, actions: tuple[Mat | list[int], ...], ends: list[int]
) -> tuple[Mat, list[tuple[int, int | None]]]: ...
