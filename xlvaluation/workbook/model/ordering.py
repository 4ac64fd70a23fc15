"""The order in which to compute things that depend on each other."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item", bound=Hashable)


def components(last: Item, needs: Callable[[Item], Iterable[Item]]) -> list[list[Item]]:
    """All that `last` needs, each group after those it needs; a circular reference is one group.

    This is Tarjan's (1972) algorithm without recursion, as a chain may be 10,000 cells deep. Within
    a group too, an item comes after those that it needs, as far as the circle allows.
    """
    found: dict[Item, int] = {last: 0}
    lowest: dict[Item, int] = {last: 0}  # holds only the items whose group is still open
    path: list[tuple[Item, Iterator[Item], int]] = [(last, iter(needs(last)), 0)]
    finished: list[Item] = []
    groups = []
    while path:
        item, waiting, start = path[-1]
        for needed in waiting:
            if needed not in found:
                found[needed] = lowest[needed] = len(found)
                path.append((needed, iter(needs(needed)), len(finished)))
                break
            if needed in lowest:
                lowest[item] = min(lowest[item], found[needed])
        else:
            path.pop()
            finished.append(item)
            if lowest[item] < found[item]:
                lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[item])
                continue
            groups.append(finished[start:])
            del finished[start:]
            for member in groups[-1]:
                del lowest[member]
    return groups


def is_circle(group: Sequence[Item], needs: Callable[[Item], Iterable[Item]]) -> bool:
    """Whether one of the groups of `components` is a circular reference."""
    return len(group) > 1 or group[0] in needs(group[0])
