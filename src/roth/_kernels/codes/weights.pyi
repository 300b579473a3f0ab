from ..runtime.matrix import Mat
from .crew import Crew

class WordCount(Crew):
    def __init__(self, G: Mat, effort: float) -> None: ...

class FlatCount(Crew):
    def __init__(self, G: Mat, effort: float) -> None: ...
