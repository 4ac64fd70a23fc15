"""A progress bar for scenarios that the engine computes one by one."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_DELAY = 1.0  # seconds; a quicker run shows nothing

_is_shown = ContextVar("progress_is_shown", default=False)


@contextmanager
def progress_shown() -> Iterator[None]:
    """Within this, a slow model shows a bar on standard error, if that is a terminal."""
    token = _is_shown.set(True)
    try:
        yield
    finally:
        _is_shown.reset(token)


@contextmanager
def tracked(scenarios: Sequence[int], title: str) -> Iterator[Iterable[int]]:
    if not (_is_shown.get() and scenarios):
        yield scenarios
        return
    from tqdm import tqdm

    with tqdm(scenarios, title, unit=" scenarios", delay=_DELAY, leave=False, disable=None) as bar:
        yield bar
