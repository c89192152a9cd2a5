"""The slips that no author has to list."""

import math

import pytest

from sir_teach.practice import Function, Number, Sheet
from sir_teach.practice.slips.formulas import Formula


def on_a_sheet(question):
    def build(given):
        given.pick(N=[5000])
        return {"it": question}

    return Sheet("quiz", build, "ada")["it"]


@pytest.mark.parametrize(
    ("answer", "unit", "slip", "words"),
    [
        (0.83, "fraction", 0.17, "complement"),
        (0.83, "fraction", 4150, "number of people"),
        (0.83, "fraction", 83, "percentage"),
        (1234, "people", 0.2468, "share of the population"),
        (1234, "people", 3766, "everyone else"),
        (0.125, "per day", 8, "upside down"),
        (1.7, "years", 620.5, "days and years"),
        (math.log(7), "", math.log10(7), "natural logarithm"),
        (1.7, "", -1.7, "sign"),
        (1234, "people", 5000, "given.N"),
        (1234, "people", 7777, "more people than there are"),
    ],
)
def test_a_number_s_form(answer, unit, slip, words):
    assert words in on_a_sheet(Number("?", answer, unit=unit)).check(slip).mistake


def test_a_wrong_method_that_lands_near_is_not_told_to_keep_more_digits():
    assert Number("?", 0.4567).check(0.47).mistake == ""
    assert "rounded too far" in Number("?", 0.4567).check(0.5).mistake


@pytest.mark.parametrize(
    ("given", "reply"),
    [
        (0.7012, "One."),
        (0.7031, "Another."),
        (0.701, "One."),
        (0.7, "More than one slip gives that number. (1) One. (2) Another."),
    ],
)
def test_two_traps_are_both_named_unless_the_figures_tell_them_apart(given, reply):
    assert (
        Number("?", 0.4, mistakes={0.7012: "One.", 0.7031: "Another.", 0.9: "A third."}).check(given).mistake == reply
    )


def test_a_slip_inside_a_formula_is_recognised():
    question = Number("?", Formula("beta * S * I / N", beta=0.3, S=700, I=41, N=1000))
    assert question.check(8.61)
    assert "only β × S × I" in question.check(8610).mistake
    assert question.check(0.3 * 41).mistake


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda S, I, k: (I + k * S, S - k * S), "order"),
        (lambda S, I, k: (S, I + k * S), "total"),
        (lambda S, I, k: S - k * S, "should return 2"),
    ],
)
def test_a_function_s_form(answer, words):
    question = Function("?", lambda S, I, k: (S - k * S, I + k * S), [(90, 10, 0.2), (50, 7, 0.3)])
    verdict = question.check(answer)
    assert words in verdict.mistake
    assert "With S=90" in verdict.message.replace(" = ", "=")
