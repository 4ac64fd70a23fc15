"""A compiled piece of a formula, and the state that it is computed in."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from xlvaluation.core.arrays import Mask
from xlvaluation.workbook.model.vector.logic import text_in
from xlvaluation.workbook.model.vector.values import (
    ERROR,
    Diverges,
    Unsupported,
    Values,
    anywhere,
    unless,
    where,
)


class Run:
    """One pass through a model, for a batch of scenarios."""

    def __init__(self, count: int, slots: int = 0) -> None:
        self.slots = [ERROR] * slots
        """The values of the inputs, and of the cells and ranges computed from them."""
        self.reads: Sequence[Any] = ()
        """The Readings of the formula at hand, if its step is shared with its copies."""
        self.variables: dict[object, Values] = {}
        self.doubt: Mask = np.zeros(count, bool)
        """The scenarios that the engine must compute."""
        self._taken: list[Mask] = []  # of each branch that is being computed
        self._overflowed = False

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Have numpy report infinities, which is cheaper than searching each result for them."""

        def note(*_: object) -> None:
            self._overflowed = True

        with np.errstate(all="ignore", over="call", divide="call", call=note):
            yield

    def settled(self, result: Values) -> Values:
        """A function's result with errors for infinities, and its doubts noted."""
        if result.doubt is not None:
            self.note_doubt(result.doubt)
            result = Values(result.numbers, result.kinds)
        if self._overflowed:
            self._overflowed = False
            return Values(unless(np.isinf(result.numbers), result.numbers), result.kinds)
        return result

    def note_doubt(self, doubt: Mask) -> None:
        if np.count_nonzero(doubt):
            scenarios = doubt.reshape(-1, doubt.shape[-1]).any(axis=0)
            for taken in self._taken:
                scenarios = scenarios & anywhere(taken).ravel()
            self.doubt |= scenarios

    def branch(self, step: "Step", taken: Mask) -> Values:
        """A branch of IF or CHOOSE. Its doubts matter only in the scenarios that take it."""
        self._taken.append(taken)
        result = step(self)
        self._taken.pop()
        return result


Step = Callable[[Run], Values]
Term = Values | Step
"""Values where no input reaches it, and otherwise the step that computes them."""
Reading = Values | int
"""An area's values if no input reaches it, and otherwise the slot that holds them."""


def as_step(term: Term) -> Step:
    return (lambda _: term) if isinstance(term, Values) else term


def computed_now(step: Step) -> Values:
    run = Run(1)
    with run.watching():
        result = step(run)
    if run.doubt.any():
        raise Unsupported("an argument is out of the ordinary")
    return result


def applied(function: Callable[..., Values], terms: Sequence[Term]) -> Term:
    def step(run: Run) -> Values:
        return run.settled(function(*[each(run) if callable(each) else each for each in terms]))

    return step if any(map(callable, terms)) else computed_now(step)


def chained(operators: Sequence[Callable[[Values, Values], Values]], terms: Sequence[Term]) -> Term:
    """Operators applied from left to right, in a loop, as a sum may have a thousand terms."""

    def step(run: Run) -> Values:
        first = terms[0]
        result = first(run) if callable(first) else first
        for at, operator in enumerate(operators, 1):
            term = terms[at]
            result = run.settled(operator(result, term(run) if callable(term) else term))
        return result

    return step if any(map(callable, terms)) else computed_now(step)


def bound(variables: Sequence[tuple[object, Step]], body: Term) -> Term:
    """LET: each variable is computed once, before the body, which finds it by its key."""
    if not callable(body):
        return body

    def step(run: Run) -> Values:
        for key, value in variables:
            run.variables[key] = value(run)
        result = body(run)
        for key, _ in variables:
            del run.variables[key]
        return result

    return step


def variable(key: object) -> Step:
    return lambda run: run.variables[key]


def if_position(condition: Values) -> Values:
    """Which branch an IF takes, counted as CHOOSE does."""
    return Values(2.0 - np.sign(np.abs(condition.numbers)), doubt=text_in(condition))


def choose_position(number: Values) -> Values:
    return Values(np.trunc(number.numbers))


def chosen(position: Term, branches: Sequence[Term]) -> Term:
    """The branch at a position from 1, or an error. One that no scenario takes is not computed."""
    select, steps = as_step(position), [as_step(branch) for branch in branches]

    def step(run: Run) -> Values:
        selected = select(run)
        options: list[tuple[Mask, Values]] = []
        left, is_single = selected.numbers.size, selected.is_single
        for number, branch in enumerate(steps, 1):
            taken = selected.numbers == number
            count = np.count_nonzero(taken)
            if count or not is_single:  # an array takes its shape from all of them
                options.append((taken, run.branch(branch, taken)))
                left -= int(count)
        if is_single and len(options) > 1 and len({value.shape for _, value in options}) > 1:
            raise Diverges(selected.numbers.ravel())
        result = ERROR if left else options.pop()[1]
        for taken, value in options:
            result = where(taken, value, result)
        return result

    return step if any(map(callable, (position, *branches))) else computed_now(step)
