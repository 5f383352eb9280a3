from collections.abc import Callable, Sequence

class ProofReader:
    def __init__(self, variables: int, pause: Callable[[], None], /) -> None:
        """`pause` is called often during long work, and may raise."""
    def assume(self, clauses: Sequence[Sequence[int]], /) -> None: ...
    def read_lines(self, text: bytes, /) -> None:
        """Takes whole lines. It or `finish` raises ValueError if one is wrong."""
    def finish(self) -> bool:
        """Checks the last lemmas. True if the empty clause was one of the proof's."""
