def euclid_steps(
    r: int, next_r: int, t: int, next_t: int, least_bits: int
) -> tuple[int, int, int, int]: ...

MARGIN_BITS: int
