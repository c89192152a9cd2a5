"""Split a model's people into groups, such as ages or towns."""

import ast
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from . import limits
from .algebra import added, factors, for_each_one, product, renamed, terms
from .errors import InputError, LimitError, amount, listing, quoted
from .flow import Flow
from .infection import infection_of, names_within, probe
from .model import Model, Sketch, require_model
from .rate import SUM_OVER_GROUPS, names_of, parse_rate, spelt

# For one group, each group that it meets and how many contacts it has there. None is even mixing.
Meetings = Mapping[str, ast.expr] | None


def stratify(model: Model, groups: Iterable[str], contacts: Any = None) -> Model:
    """A copy of each compartment of people for each group: S_child, S_adult and so on.

    contacts[i][j] is how many people of group j one person of group i meets a day, so beta becomes the chance
    for each contact. With no contacts, everyone mixes as in the plain model. Nobody changes group.
    """
    require_model(model, "stratify")
    names = _checked_groups(groups)
    meetings = dict.fromkeys(names) if contacts is None else _checked_contacts(contacts, names)
    stratified = _stratified(model, meetings)
    plain, captions = model.sketch or (model, ())
    about = f"There is a copy for each of the groups {listing(names)}."
    if contacts is not None and model.sketch is None and {"c_ij", "i", "j"}.isdisjoint(model.parameters):
        plain = _stratified(model, {"i": {"j": ast.Name("c_ij")}}, as_sketch=True)
        about = f"c is the contact matrix, and i and j are each of the groups {listing(names)}."
    vars(stratified).update(sketch=Sketch(plain, (*captions, about)))
    return stratified


def _stratified(model: Model, meetings: Mapping[str, Meetings], as_sketch: bool = False) -> Model:
    def in_groups(names: Iterable[str], groups: Iterable[str] = meetings) -> list[str]:
        copies = ([name] if name in model.uncounted else [f"{name}_{group}" for group in groups] for name in names)
        return [copy for each in copies for copy in each]

    splitter = _Splitter(model, as_sketch)
    flows = [copy for flow in model.joined_flows for copy in splitter.copies(flow, meetings)]
    infected = in_groups(model.infected)
    if as_sketch:
        return Model(model.name, flows, infected, uncounted=model.uncounted)
    totals = {name: in_groups(model.parts(name)) for name in (*model.counted, *model.totals)}
    local = {f"{name}_{group}": in_groups(model.parts(name), [group]) for name in splitter.sums for group in meetings}
    made = [*in_groups(model.counted), *(f"{name}_{group}" for name in splitter.sums for group in meetings)]
    if taken := [
        name for name in made if made.count(name) > 1 or name in (*totals, *model.compartments, *model.parameters)
    ]:
        raise InputError(f"{taken[0]} would have two meanings in {model.name}. Give that group another name.")
    return Model(model.name, flows, infected, totals | local, model.uncounted)


class _Splitter:
    """Writes a flow's rate for one group, so that identical groups add up to the plain model."""

    def __init__(self, model: Model, as_sketch: bool) -> None:
        self._model, self._as_sketch = model, as_sketch
        self._susceptible = [name for name in infection_of(model).susceptible if name in model.counted]
        self._people = names_within(model, model.counted) | {"N"}
        self._others = {*model.compartments, *model.totals} - self._people
        self._cases = names_within(model, [name for name in model.infected if name in model.counted])
        self.sums = [name for name in (*model.totals, "N") if name in self._people]

    def copies(self, flow: Flow, meetings: Mapping[str, Meetings]) -> list[Flow]:
        """The flow in each group. What holds no people is shared by the groups, and keeps its one flow."""
        rate, people = parse_rate(flow.rate), self._people
        if flow.source not in people and flow.target not in people and not self._adds_up(rate):
            return [flow]
        try:
            return [
                Flow(
                    f"{flow.source}_{group}" if flow.source in people else flow.source,
                    f"{flow.target}_{group}" if flow.target in people else flow.target,
                    ast.unparse(
                        added([(sign, self._term(flow, term, group, met)) for sign, term in self._terms(flow)])
                    ),
                    flow.name,
                )
                for group, met in meetings.items()
            ]
        except LimitError:
            raise LimitError(
                f"With {len(meetings)} groups, the rate of {flow.name} is past the limit of {limits.RATE_CHARACTERS:,} "
                "characters. Use fewer groups, shorter names for them, or contacts rounded to fewer digits."
            ) from None

    def _terms(self, flow: Flow) -> list[tuple[int, ast.expr]]:
        """The terms of a rate. Infection such as S * (beta * I / N + spillover) is multiplied out."""
        rate = parse_rate(flow.rate)
        if (catcher := self._catcher(flow, rate)) is None or (risk := for_each_one(rate, catcher)) is None:
            return terms(rate) if catcher else [(1, rate)]
        above, below = factors(risk)
        parts = [(1, risk)]
        for place, factor in enumerate(above):
            split = [
                (sign, product([*above[:place], term, *above[place + 1 :]], below)) for sign, term in terms(factor)
            ]
            if all(sign > 0 for sign, _ in split) and len({self._is_contact(term) for _, term in split}) == 2:
                parts = split
        return (
            [(sign, ast.BinOp(ast.Name(catcher), ast.Mult(), term)) for sign, term in parts]
            if parts[1:]
            else terms(rate)
        )

    def _catcher(self, flow: Flow, rate: ast.expr) -> str | None:
        """Who catches the infection along this flow, or along the flow that it keeps count of."""
        if flow.source in self._people:
            return flow.source if flow.target in self._model.infected else None
        return next((name for name in self._susceptible if for_each_one(rate, name) is not None), None)

    def _is_contact(self, risk: ast.expr) -> bool:
        """Whether a risk comes from infectious people, and not from a vector or a reservoir."""
        if not self._others.isdisjoint(names_of(risk)):
            return False
        vanishes = abs(probe(self._model, risk, self._model.infected)) < 1e-9 * abs(probe(self._model, risk))
        return vanishes or not self._cases.isdisjoint(names_of(risk))

    def _grows_by(self, rate: ast.expr, factor: float) -> bool:
        """Whether twice the people make a rate this many times as large."""
        return math.isclose(probe(self._model, rate, self._model.counted, 2), factor * probe(self._model, rate))

    def _adds_up(self, rate: ast.expr) -> bool:
        """Whether a rate is of people alone and in proportion to them, so that each group can have its own."""
        return self._others.isdisjoint(names_of(rate)) and self._grows_by(rate, 2) and not self._grows_by(rate, 1)

    def _in(self, group: str, node: ast.expr) -> ast.expr:
        return renamed(node, {name: f"{name}_{group}" for name in self._people})

    def _term(self, flow: Flow, term: ast.expr, group: str, met: Meetings) -> ast.expr:
        catcher = self._catcher(flow, term)
        whose = catcher or (flow.source if flow.source in self._people else "N")
        each, own = for_each_one(term, whose), ast.Name(f"{whose}_{group}")
        if catcher and self._is_contact(each or term) and (each or catcher not in self._cases):
            if met is not None:
                return self._by_contact(flow, each, own, met)
        elif self._adds_up(term):
            return self._in(group, term)
        if each is None:  # a fixed number of doses or births, say, which is shared out in proportion
            return product([term, own], [ast.Name(whose)])
        above, below = factors(each)
        return product([*above, own], below)

    def _by_contact(self, flow: Flow, risk: ast.expr | None, own: ast.Name, met: Mapping[str, ast.expr]) -> ast.expr:
        if risk is None or not self._grows_by(risk, 1):
            raise InputError(
                "To use contacts, infection must be the susceptible times a risk that depends on the share who are "
                f'infectious, as in "beta * S * I / N". The rate of {flow.name} is {quoted(flow.rate)}. Write it in '
                "that form: a beta for each pair of people becomes beta times the size of the population."
            )
        above, below = factors(risk)
        fixed = [[part for part in parts if self._people.isdisjoint(names_of(part))] for parts in (above, below)]
        above, below = (
            [part for part in above if part not in fixed[0]],
            [part for part in below if part not in fixed[1]],
        )
        meets = [(1, self._in(other, product([contacts, *above], below))) for other, contacts in met.items()]
        over = [ast.Name(SUM_OVER_GROUPS)] * self._as_sketch
        return product([*fixed[0], own, *over, added(meets) if meets else ast.Constant(0)], fixed[1])


def _checked_groups(groups: Any) -> list[str]:
    if isinstance(groups, str | set) or not np.iterable(groups):
        raise InputError(f'stratify needs a list of groups, such as ["child", "adult"], not {quoted(groups)}.')
    names: list[str] = []
    for group in groups:
        name = spelt(str(group)) if isinstance(group, str | int | np.integer) else ""
        if not name or not f"S_{name}".isidentifier():
            raise InputError(
                f"{quoted(group)} cannot name a group, as it becomes part of names such as S_child. "
                'Use letters, digits and _, as in "0_to_4" or "over_65".'
            )
        if name in names:
            raise InputError(f"The group {name} is listed twice. Give each group its own name.")
        names.append(name)
        limits.require(len(names), limits.GROUPS, "groups or more", "Merge some of them.")
    if not names:
        raise InputError('stratify needs at least one group, as in ["child", "adult"].')
    return names


def _checked_contacts(contacts: Any, groups: Sequence[str]) -> dict[str, Meetings]:
    if hasattr(contacts, "columns"):  # a labelled table may list the groups in another order
        contacts = contacts.rename(index=str, columns=str)
        for axis, labels in enumerate((contacts.index, contacts.columns)):
            if sorted(labels) == sorted(groups):
                contacts = contacts.reindex(groups, axis=axis)
    rows = np.array(contacts, dtype=object)
    if rows.shape != (len(groups), len(groups)):
        raise InputError(
            f"contacts needs a row for each of the {len(groups)} groups, with {len(groups)} numbers in each row, "
            f"but it is {quoted(contacts)}."
        )

    def entry(value: Any, group: str, other: str) -> ast.expr | None:
        if isinstance(value, str):
            return parse_rate(value)
        number = amount(value, f"The number of contacts of {group} with {other}")
        return ast.Constant(int(number) if number.is_integer() else number) if number else None

    return {
        group: {other: met for other, value in zip(groups, row, strict=True) if (met := entry(value, group, other))}
        for group, row in zip(groups, rows, strict=True)
    }
