"""How a build goes through its recordings, and tells its caller how far it has come."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from joblib import Parallel, delayed
from tqdm import tqdm

# Is called with the share of the work that is done. That never falls, and is at most 1.
Progress = Callable[[float], object]

T = TypeVar("T")
Result = TypeVar("Result")

_BATCHES = 64  # enough to keep the cores evenly busy; handing out single words would cost more


def unwatched(share: float) -> None:
    """The progress of work that nobody follows."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """The progress of a step that takes the whole from `start` to `end`."""
    return lambda share: progress(start + share * (end - start))


def counted(items: Iterable[T], count: int, progress: Progress) -> Iterator[T]:
    """The items, each of which is an equal share of the work."""
    for number, item in enumerate(items, 1):
        yield item
        progress(number / count)


def for_each(
    work: Callable[[T], Result], jobs: Sequence[T], progress: Progress = unwatched
) -> list[Result]:
    """`work` of each job, in order, in a thread for each core."""
    size = len(jobs) // _BATCHES + 1
    cores = Parallel(n_jobs=-1, require="sharedmem", batch_size=size, return_as="generator")
    return list(counted(cores(map(delayed(work), jobs)), len(jobs), progress))


@contextmanager
def progress_bar(title: str, is_shown: bool) -> Iterator[Progress]:
    """A bar on standard error, which is cleared at the end."""
    layout = "{l_bar}{bar}| {elapsed}"
    with tqdm(desc=title, total=1.0, bar_format=layout, leave=False, disable=not is_shown) as bar:
        yield lambda share: bar.update(min(share, 1.0) - bar.n)
