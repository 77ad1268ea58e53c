"""What is known of the names before a text is read: from the caller's keywords, and from custom.

It takes the keywords of ``parse_operator``, and gives them checked and spelt as the text will be.

EXAMPLES::

    sage: from ore_integral.text.names.known import options
    sage: known = options(variable="λ", parameters="a, m_{1}")
    sage: known.variable, known.parameters
    ('lambda', ('a', 'm1'))
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from ...protocols import Names
from ..letters import marked_letters, second_forms
from ..notations.choice import check_name, tokenize
from ..notations.notation import scanner
from ..source import Source
from ..tokens import NAMES
from .indices import with_indexed_names

CONSTANT = re.compile(r"I|sqrtm?[0-9]+")  # as Sage prints the generators of the fields that we build
USUAL_VARIABLES, RARE_VARIABLES, INDICES = {"x", "z", "t"}, {"s", "u", "q"}, {"n", "k"}
GREEK_VARIABLES = {"tau", "lambda", "phi", "psi", "rho", "xi", "zeta", "eta", "omega"}  # so that Dtau is a derivation


@dataclass(frozen=True)
class Known:
    """
    What the caller has said about the names.

    - ``constants`` are declared algebraic numbers, and ``symbols`` are names without any special meaning.
    - ``parameters``, unless it is ``None``, lists all the further names that may occur.
    - ``variables`` stand beside ``variable``: the y of a curve, or the t of an integrand.
    - In a ``formula`` there is no operator and no unknown. With ``functions``, it need not be rational.
    - ``notation`` is the name of the text's notation, unless the text's own signs are to decide.
    - ``discrete`` and ``continuous`` are the variables whose kind is not left to the text.
    - With ``roots``, a matrix may hold roots of its names, since a substitution follows.
    """

    variable: str | None = None
    products: str | None = None
    derivation: str | None = None
    euler: str | None = None
    constants: Collection[str] = ()
    symbols: Collection[str] = ()
    functions: bool = False
    formula: bool = False
    parameters: Collection[str] | None = None
    variables: Collection[str] = ()
    unknown: str | None = None
    notation: str | None = None
    discrete: Collection[str] = ()
    continuous: Collection[str] = ()
    roots: bool = False

    @property
    def given(self) -> set[str]:
        """The names whose role is settled, so that they need no evidence."""
        return {*self.symbols, *self.constants, *self.variables, *(self.parameters or ())}

    def source(self, text: str) -> Source:
        """A text that is to be read with this knowledge."""
        return Source(text, self.notation, {*self.given, *filter(None, [self.variable])})

    def for_all(self, texts: Iterable[object]) -> Known:
        """For texts that belong together: where they have both forms of a letter, those are two names in each."""
        forms = second_forms(marked_letters(texts))
        return replace(self, symbols={*self.symbols, *forms}) if forms else self

    def not_listed(self, name: str) -> str:
        """The reason for which a name is refused that ``parameters`` lacks."""
        return f"{name} is not among the parameters ({', '.join(self.parameters or ()) or 'none'})"

    def for_further_text(self, variable: str | None, symbols: Collection[str], unknown: str | None = None) -> Known:
        """What holds for an element, an end or a certificate, where the first text has had these ``symbols``."""
        return Known(variable, symbols=symbols, parameters=self.parameters, unknown=unknown, notation=self.notation)


def name_of(name: object, what: str, text: object = "") -> str:
    r"""A name that the user gave as an argument, spelt as it would be in the ``text``, which may have two epsilons."""
    word = str(name).strip()
    if re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", word):
        return word
    source, names = Source(word), set(re.findall(r"(?<!\\)\b[A-Za-z]{2}\w*", str(text)))
    source.second_forms = second_forms(str(text)) | second_forms(word, names)
    tokens = tokenize(source)
    tokens = with_indexed_names(source, source.notation.rewrite(source, tokens))
    if len(tokens) > 1 and word.isidentifier():  # several letters, of which some are Greek
        tokens = scanner()(source)
    if len(tokens) != 1 or tokens[0].kind not in NAMES:
        raise ValueError(f"{str(name)!r} cannot be the name of {what}")
    word = tokens[0].text
    return word + "_" if {word, word + "_"} <= names else word  # a Greek letter beside its name in ASCII


def names_of(names: object, what: str, text: object = "") -> tuple[str, ...]:
    """The same for a list of names, or for one string with commas or spaces between them."""
    if isinstance(names, str):
        names = re.findall(r"(?:\[[^\[\]]*\]|[^\s,])+", names)
    elif not isinstance(names, Iterable) or hasattr(names, "parent"):
        names = [names]
    return tuple(name_of(name, what, text) for name in names)


def options(
    variable: object = None,
    products: str | None = None,
    derivation: object = None,
    euler: object = None,
    parameters: Names | None = None,
    notation: object = None,
    text: object = "",
    discrete: Names | None = None,
    continuous: Names | None = None,
) -> Known:
    """The keywords of ``parse_operator``, checked. ``text`` is what they are about."""
    if products not in (None, "composition", "commutative"):
        raise ValueError(f'products must be "composition" or "commutative", not {products!r}')
    roles = [(variable, "a variable"), (derivation, "a derivation"), (euler, "a derivation")]
    x, D, theta = (None if name is None else name_of(name, what, text) for name, what in roles)
    listed = None if parameters is None else names_of(parameters, "a parameter", text)
    given = [*filter(None, (x, D, theta)), *dict.fromkeys(listed or ())]
    if len(set(given)) < len(given):
        raise ValueError("variable, derivation and euler must be different names, and none of them a parameter")
    whole, real = (() if names is None else names_of(names, "a variable", text) for names in (discrete, continuous))
    for name in set(whole) & set(real):
        raise ValueError(f"{name} cannot be both discrete and continuous")
    return Known(
        x, products, D, theta, parameters=listed, notation=check_name(notation), discrete=whole, continuous=real
    )
