from ..runtime.matrix import Mat
from .crew import Crew

class WalkSearch(Crew):
    def __init__(
        self,
        rows: Mat,
        checks: int,
        seed: int,
        tasks: int,
        budget: float,
        patience: int,
    ) -> None: ...
