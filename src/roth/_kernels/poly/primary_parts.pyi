from ..runtime.mat import Mat

def primary_basis(
    f: Mat, primes: Mat, *, parts: list[tuple[int, int, int]], jordan: bool
) -> Mat: ...
