"""Reading a function of x and t, such as ``sin(t*x)*exp(-x^2)`` or ``y/x where y = RootOf(y^3 + t*y - x)``.

It takes a text and the names of x and t, and gives the function as a vector in a differential module.

EXAMPLES::

    sage: from ore_integral.text.integrand import parse_integrand
    sage: from ore_integral.text.names.known import Known
    sage: integrand = parse_integrand("a sin(t x)", "x", "t", Known())
    sage: integrand.text, integrand.names, integrand.function.rank
    ('a*sin(t*x)', ['a', 't', 'x'], 2)
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeVar

from .._sage import Field
from ..functions.dfinite import DFiniteFunction
from ..functions.line import integrand
from ..functions.terms import Term
from .arithmetic.evaluation import BINARY
from .arithmetic.functions import FunctionEvaluator
from .names.known import Known
from .names.roles import Reading, interpret
from .names.spelling import normal_form
from .parser import check_mentions, declared_constants, joined, opened, over_enough_numbers, program
from .powers import without_high_powers
from .source import Source
from .spellings import is_function
from .syntax import infix
from .tokens import NAMES, Token, split, tokenize

T = TypeVar("T")
NO_VARIABLE = "_t"  # stands for t where there is none; no text can spell it


class Integrand(NamedTuple):
    """A ``function``, the ``names`` of its variables (the parameters, t and x), and the ``text`` as it was read."""

    function: DFiniteFunction
    names: list[str]
    text: str


def _check_order_of_factors(source: Source, steps: Sequence[Token], derivations: Mapping[str, str]) -> None:
    """
    Refuse a product that changes if Dx does not commute with x. ``derivations`` gives the variable of each.

    Each value on the stack is the set of variables by which it differentiates, and the set of those that it holds.
    """
    stack: list[tuple[set[str], set[str]]] = []
    for k, token in enumerate(steps):
        count = token.order if token.kind in ("call", "list") else 2 if token.kind in BINARY else 0
        operands = [stack.pop() for _ in range(count)][::-1]
        if token.kind == "name":
            stack.append(({derivations[token.text]}, set()) if token.text in derivations else (set(), {token.text}))
        elif count or token.kind == "integer":
            stack.append((set().union(*(a for a, _ in operands)), set().union(*(b for _, b in operands))))
        is_power = token.kind == "^" and steps[k - 1].text != "1" and operands[0][0] & operands[0][1]
        if is_power or (token.kind == "*" and operands[0][0] & operands[1][1]):
            reason = "this product could be read in two ways: in G, write the coefficients on the left"
            raise source.error(token.position, reason)
        if token.kind in ("/", r"\over") and operands[0][0] & operands[1][1]:
            source.doubt(token.position, "this denominator is taken to stand on the left of the derivations")


class FunctionText:
    """
    A text whose names have their roles, ready to be evaluated. ``names`` are the parameters, t and x.

    With ``derivations`` it is a certificate, a polynomial in those names. The texts in ``beside``, such as the ends
    of an integral, are read with it, so that they share its names and its functions.
    With ``is_exact``, pi is always a parameter and radicals stay as they are, so that results can be printed.
    """

    def __init__(
        self,
        text: str,
        x: str,
        t: str,
        known: Known,
        derivations: Mapping[str, str] | None = None,
        beside: Sequence[str] = (),
        is_exact: bool = False,
    ) -> None:
        whole = opened(text, known, reserved=[x, t])
        source, tokens, found = whole.source, whole.tokens, whole.declarations
        self.source, self.is_exact = source, is_exact
        self._roots = [(name, arguments[0]) for name, arguments in found if len(arguments) == 1]
        self._declared = declared_constants(source, [one for one in found if len(one.arguments) != 1])
        taken = [x, t, *(name.text for name, _ in found)]
        if len(set(taken)) < len(taken):
            raise source.error(found[-1].name.position, "each RootOf needs a name of its own")
        if len(split(tokens)) > 1:
            raise source.error(0, "one function is expected, not a list")
        check_mentions(whole, [x, t], None)
        known = replace(known, variable=x, variables=[x, t], formula=True, constants=self._declared)
        symbols = [*known.symbols, *(derivations or ()), *(name.text for name, _ in self._roots)]
        self.known = known = replace(known, symbols=symbols)
        tokens, parameters = self._interpreted(source, joined([tokens, *(polynomial for _, polynomial in self._roots)]))
        self.tokens, *self._polynomials = split(tokens) or [[]]
        self.steps, self.beside = program(source, self.tokens), []
        for other in map(Source, beside):
            other_tokens, more = self._interpreted(other, tokenize(other))
            self.beside.append(program(other, other_tokens))
            parameters |= more
        has_fresnel = any("fresnel" in token.text.lower() for token in self.tokens)
        needs_pi = is_exact or (has_fresnel and "Pi" not in parameters)
        self.names = [*sorted((parameters | ({"pi"} if needs_pi else set())) - set(taken)), t, x]
        if derivations and not known.is_printed:
            _check_order_of_factors(source, self.steps, derivations)
        present = {
            token.text
            for token in [*tokens, *(step for steps in self.beside for step in steps)]
            if token.kind == "name"
        }
        for name in sorted({x, t} - present - {NO_VARIABLE}) if derivations is None and present else ():
            source.doubt(self.tokens[0].position, f"the variable {name} does not occur in the function")
        clauses = [f"{name.text} = RootOf({', '.join(map(infix, arguments))})" for name, arguments in found]
        self.clause = " where " + ", ".join(clauses) if clauses else ""
        self.as_read = infix(self.tokens) + self.clause

    def _interpreted(self, source: Source, tokens: list[Token]) -> tuple[list[Token], set[str]]:
        """The tokens with their roles, and the parameters among them."""
        known = self.known
        if self.is_exact and "Pi" not in known.given:
            tokens = [token._replace(text="pi") if token.text == "Pi" else token for token in tokens]
        called = {a.text for a, b in pairwise(tokens) if a.kind in NAMES and b.kind in "([{" and is_function(a.text)}
        known = replace(known, functions={"exp", *(called - known.given)}, symbols=[*known.symbols, "pi", "Pi"])
        tokens = normal_form(source, tokens, known)
        bases = {a.text for a, b in pairwise(tokens) if b.kind == "^"} & {"e", "E"}  # which need not be listed
        reading = interpret(source, tokens, replace(known, symbols=[*known.symbols, *bases]))
        for a, b in pairwise(reading.tokens):
            if a.text in reading.parameters and a.text not in known.given and b.kind in "([":
                raise source.error(a.position, f"{a.text} is not a known function; for a product, write {a.text}*(...)")
        return reading.tokens, set(reading.parameters)

    def evaluated(self, work: Callable[[FunctionEvaluator], T]) -> T:
        """What ``work`` does with an evaluator, over a number field that holds all the roots that it meets."""

        def attempt(bottom: Field) -> T:
            reading = Reading(self.tokens, self.names[-1], self.names[:-1], False, False)
            evaluator = FunctionEvaluator(self.source, reading, bottom, self._declared, self.known, self.is_exact)
            for (name, _), polynomial in zip(self._roots, self._polynomials, strict=True):
                evaluator.declare(name, program(self.source, polynomial))
            return work(evaluator)

        result = over_enough_numbers(self._declared, attempt)
        self.source.warn(lambda: self.as_read)
        self.source.doubts.clear()
        return result

    def value(self, evaluator: FunctionEvaluator, x: Term | None = None, steps: Sequence[Token] | None = None) -> Term:
        """The function, or else the value of ``steps`` from ``beside``; with ``x`` for the variable, if it is given."""
        steps = self.steps if steps is None else steps
        if x is not None:
            evaluator.bound[self.names[-1]] = x
            steps = [
                step._replace(kind="bound") if (step.kind, step.text) == ("name", self.names[-1]) else step
                for step in steps
            ]
        return evaluator.term(evaluator.run(steps), steps[0])


def parse_integrand(text: str, x: str, t: str, known: Known, derivations: Mapping[str, str] | None = None) -> Integrand:
    """The function that the text spells, as a vector in its module."""
    read = FunctionText(text, x, t, known, derivations)

    def evaluate(evaluator: FunctionEvaluator) -> DFiniteFunction:
        value = partial(read.value, evaluator, None)
        steps, powers = (read.steps, []) if derivations else without_high_powers(read.steps, value)
        function = integrand(evaluator.algebra, value(steps).terms)
        return function.times_powers(powers) if powers else function

    function = read.evaluated(evaluate)
    names = read.names[:]
    # Euler's number was a variable only while it was read.
    for name in {"e", "E"}.intersection(names[:-2]) - known.given:
        if smaller := function.without_variable(names.index(name)):
            function = smaller
            names.remove(name)
    return Integrand(function, names, read.as_read)
