"""Rewriting a general design's expressions for a machine that is so many times as large."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from graphlib import TopologicalSorter

import numpy as np

from kinematics.basics.errors import Fault
from kinematics.basics.units import Kind, tidy, without_point
from kinematics.families.general.expressions import evaluated, names_in
from kinematics.families.general.numbers import Numbers, Written

_NUMERAL = re.compile(r"(?<![\w.])(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_MOST_NUMERALS = 10  # every subset of them is tried
_NUDGE = 1e-3  # of each parameter, so that an expression is not taken to scale only because a term is zero now
_ROUNDING = 1e-11


def times(value: float, factor: float) -> float:
    """As a design file would have it: a whole number has no point."""
    return without_point(tidy(value * factor))


class Scaling:
    """`parameters` are those of the larger design. Its lengths keep their meaning, so they grow with it."""

    def __init__(
        self, parameters: Mapping[str, Written], kinds: Mapping[str, Kind | None], radians: float, factor: float
    ) -> None:
        self._factor, self._radians = factor, radians
        self._old = [Numbers(parameters, radians).parameters]
        with suppress(Fault):
            self._old.append(Numbers(_nudged(parameters), radians).parameters)
        self._new: list[dict[str, float]] = [{} for _ in self._old]
        self.parameters = dict(parameters)
        uses = {name: set(names_in(str(value))) & set(parameters) for name, value in parameters.items()}
        for name in TopologicalSorter(uses).static_order():
            self._scale_parameter(name, kinds[name])

    def written(self, written: Written, kind: Kind | None) -> Written:
        """A number or an expression that is larger by the factor if it is a length, and otherwise the same."""
        growth = self._factor if kind is Kind.LENGTH else 1
        if not isinstance(written, str):
            return written if growth == 1 else times(written, growth)
        fitting = (text for text in self._rewritings(written) if self._grows(written, text, growth))
        return next(fitting, None) or self._in_old_terms(written, growth)

    def follows(self, written: Written) -> bool:
        """Whether its value changes with the larger parameters."""
        return isinstance(written, str) and not self._grows(written, written, 1)

    def _scale_parameter(self, name: str, kind: Kind | None) -> None:
        """A formula of no known kind, such as an area, is left to follow from the others."""
        written = self.parameters[name]
        if kind is None and isinstance(written, str):
            with suppress(ValueError):
                values = [evaluated(written, new, self._radians) for new in self._new]
                for new, value in zip(self._new, values, strict=True):
                    new[name] = value
                return
        self.parameters[name] = self.written(written, kind)
        for old, new in zip(self._old, self._new, strict=True):
            new[name] = old[name] * (self._factor if kind is Kind.LENGTH else 1)

    def _rewritings(self, text: str) -> Iterator[str]:
        """The text with none of its numerals scaled, then with one, and so on."""
        numerals = list(_NUMERAL.finditer(text))[:_MOST_NUMERALS]
        for count in range(len(numerals) + 1):
            for chosen in itertools.combinations(numerals, count):
                result = text
                for numeral in reversed(chosen):
                    larger = times(float(numeral[0]), self._factor)
                    result = f"{result[: numeral.start()]}{larger}{result[numeral.end() :]}"
                yield result

    def _grows(self, before: str, after: str, growth: float) -> bool:
        for old, new in zip(self._old, self._new, strict=True):
            try:
                wanted = growth * evaluated(before, old, self._radians)
            except ValueError:  # it has no value at the nudged parameters
                continue
            try:
                value = evaluated(after, new, self._radians)
            except ValueError:
                return False
            noise = _ROUNDING * max((abs(new[name]) for name in names_in(after) if name in new), default=0)
            if not math.isclose(value, wanted, rel_tol=_ROUNDING, abs_tol=noise):
                return False
        return True

    def _in_old_terms(self, text: str, growth: float) -> str:
        """Less tidy, but always right: each parameter is taken back to its old size, and the whole is multiplied."""
        old, new = self._old[0], self._new[0]

        def taken_back(word: re.Match[str]) -> str:
            name = word[0]
            return f"({name} / {times(new[name], 1 / old[name])})" if old.get(name) and old[name] != new[name] else name

        text = re.sub(r"(?<![\w.])[^\W\d][^\W²³]*", taken_back, text)
        return text if growth == 1 else f"{times(1, growth)} * ({text})"


def _nudged(parameters: Mapping[str, Written]) -> dict[str, Written]:
    random = np.random.default_rng(0)
    return {
        name: value if isinstance(value, str) else value + _NUDGE * random.uniform(1, 2) * (value or 1)
        for name, value in parameters.items()
    }
