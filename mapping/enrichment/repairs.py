"""Repairs of form, the only changes made to what a provider said. Each is reported."""

from functools import lru_cache
from typing import Final

from msgspec.structs import replace

from mapping.languages.codes import mend_language_tag
from mapping.model import REFERENCE, TEXT, Layer, Problem, Statement
from mapping.profile import EDM_TYPES, REFERENCES, WEB_ADDRESSES
from mapping.rights.licences import mend_rights
from mapping.uris import is_absolute, is_plain_address, is_web_address, mend_address, mend_uri

_RIGHTS: Final = ("edm:rights", "odrl:inheritFrom")
_SPELT: Final = REFERENCES | {"edm:type", "edm:ugc", "edm:componentColor"}


def repair_layer(layer: Layer, problems: list[Problem]) -> None:
    layer.proxy = _repair_all(layer.proxy, problems)
    layer.aggregation = _repair_all(layer.aggregation, problems)
    for node in layer.nodes:
        node.statements = _repair_all(node.statements, problems, node.kind == "edm:WebResource")
        about = node.about.strip()
        about = mend_address(about) if node.kind == "edm:WebResource" else mend_uri(about)
        if about != node.about and not node.about.startswith("_:"):
            problems.append(Problem("repair.uri", node.kind, node.about, about))
            node.about = about


def _repair_all(statements: list[Statement], problems: list[Problem], media: bool = False) -> list[Statement]:
    kept: dict[tuple[str, str, str], Statement] = {}
    for statement in statements:
        predicate, value, form = statement.predicate, statement.value.strip(), statement.form
        if not value:
            problems.append(Problem("repair.empty", predicate))
            continue
        if value != statement.value:
            problems.append(Problem("repair.space", predicate, statement.value))
            statement = replace(statement, value=value)
        if form == REFERENCE or predicate in _SPELT:
            # A plain web address needs nothing, unless it stands for a rights statement.
            if form != REFERENCE or not is_plain_address(value) or predicate in _RIGHTS or "&amp;" in value:
                statement = _respell(statement, problems, media)
                value, form = statement.value, statement.form
        elif form and (mended := _mended_form(form)) != form:
            detail = f"{form[1:]} -> {mended[1:] or 'none'}"
            problems.append(Problem("repair.language-tag", predicate, value, detail))
            statement = replace(statement, form=(form := mended))
        if kept.setdefault((predicate, value, form), statement) is not statement:
            problems.append(Problem("repair.duplicate", predicate, value))
    return list(kept.values())


@lru_cache(maxsize=1024)
def _mended_form(form: str) -> str:
    if form[:1] != "@":
        return form
    return "@" + tag if (tag := mend_language_tag(form[1:])) else TEXT


def _respell(statement: Statement, problems: list[Problem], media: bool) -> Statement:
    predicate, value, form = statement.triple
    code = "repair.uri"
    if predicate in _RIGHTS and (mended := mend_rights(value)) != value:
        code, value = "repair.rights", mended
    if predicate in REFERENCES and is_absolute(value) and (is_web_address(value) or " " not in value):
        form = REFERENCE
    if form == REFERENCE:
        # Web resources name each other, so their links must be escaped as their addresses are.
        escaped = predicate in WEB_ADDRESSES or (media and is_web_address(value))
        value = value if value.startswith("_:") else mend_address(value) if escaped else mend_uri(value)
    elif predicate == "edm:type" and value.upper() in EDM_TYPES:
        code, value = "repair.case", value.upper()
    elif predicate == "edm:ugc":
        code, value = "repair.case", value.lower()
    elif predicate == "edm:componentColor":
        value = value.removeprefix("#")
    form = _mended_form(form)
    if value == statement.value and form == statement.form:
        return statement
    problems.append(Problem(code, predicate, statement.value, value))
    basis = statement.basis or (statement.value if value != statement.value else "")
    return replace(statement, value=value, form=form, basis=basis)
