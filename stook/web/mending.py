"""Mend a source where its faults are shown: problems, suggestions and values. Each way ends in a rule."""

import json
from io import StringIO
from typing import Final

from fastapi import APIRouter, Response
from starlette.datastructures import FormData

from mapping.suggestions.answers import answered, literal
from mapping.suggestions.proposal import RuleTable
from mapping.toml_text import toml_table
from stook.curation.dismissals import dismissed, set_dismissed
from stook.curation.vocabularies import commonest_values
from stook.installation.errors import Busy, UsageError
from stook.installation.item_lists import ItemLists
from stook.installation.spreadsheets import write_csv
from stook.jobs.mend import Mend, save_mend, try_mend
from stook.jobs.suggest_rules import suggestion_cards
from stook.service.orders import Job, new_order
from stook.sources.settings import checked_settings
from stook.views.browsing import cards_of
from stook.views.rule_words import rules_in_words
from stook.views.settings_form import form_fields
from stook.views.values import property_values
from stook.web.forms import Sent, checked_fields, start, text_of, texts_of
from stook.web.pages import GRID_SIZE, PAGE_SIZE, PageNumber, see_other, source_for, source_page
from stook.web.visitor import Admitted, Visitor

router = APIRouter(include_in_schema=False)
_SETTING: Final = "setting."
_MOST_GROUPS: Final = 20
_PAGES_TO_GO_BACK_TO: Final = ("problems", "suggestions", "values", "report")


def _answered_rules(form: FormData) -> list[RuleTable]:
    """Each row of a form has a rule with a blank, and an answer. A row without an answer is left out."""
    try:
        rows = zip(texts_of(form, "rule"), texts_of(form, "answer"), strict=True)
        return [answered(json.loads(rule), answer.strip()) for rule, answer in rows if answer.strip()]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise UsageError("this form is damaged; load the page again") from error


def _rule_for_ticked_values(form: FormData) -> RuleTable:
    """From the page Values. The button that was pressed names the action."""
    action = text_of(form, "do")
    answer = text_of(form, f"with.{action}").strip()
    test = {} if "every" in form else {"equals": texts_of(form, "value")}
    if test and not test["equals"]:
        raise UsageError("tick at least one value")
    if not answer and action != "remove":
        raise UsageError("fill in the field beside the button")
    actions: dict[str, RuleTable] = {
        "replace": {"replace": literal(answer)},
        "remove": {"remove": True},
        "split": {"split": answer},
        "type": {"set": {"edm:type": answer}},
        "rights": {"set": {"edm:rights": answer}},
        "move": {"move": answer},
        "exclude": {"exclude": answer},
    }
    return {"on": text_of(form, "property")} | test | actions.get(action, {})


def _mend(visitor: Visitor, name: str, form: FormData) -> Mend:
    rules = [_rule_for_ticked_values(form)] if "do" in form else _answered_rules(form)
    texts = [*texts_of(form, "text"), *(toml_table("rule", rule) for rule in rules)]
    sent = checked_fields(
        {key.removeprefix(_SETTING): text_of(form, key) for key in form if key.startswith(_SETTING)}
    )
    stored = visitor.app.source(name).settings
    wanted = checked_settings(stored, sent).stated()
    changes = {key: value for key, value in sent.items() if wanted.get(key) != stored.get(key)}
    return Mend("\n".join(filter(None, texts)), changes)


def _way_back(name: str, form: FormData) -> str:
    page, mark, query = text_of(form, "back").partition("?")
    is_usable = page in _PAGES_TO_GO_BACK_TO and query.isascii() and query.isprintable()
    return f"/sources/{name}/{page}{mark}{query}" if is_usable else f"/sources/{name}"


@router.post("/sources/{name}/mend")
def show_the_effect(visitor: Admitted, name: str, form: Sent) -> Response:
    back, lists = _way_back(name, form), ItemLists()
    try:
        mend = _mend(visitor, name, form)
        trial = try_mend(visitor.app, name, mend, lists)
    except UsageError as error:
        return source_page(visitor, name, "mend.html", 400, error=str(error), back=back)
    return source_page(
        visitor,
        name,
        "mend.html",
        mend=mend,
        rule_words=rules_in_words(mend.rules),
        settings=form_fields(mend.settings, mend.settings),
        trial=trial,
        item_lists=lists,
        error="",
        back=back,
        came_from=text_of(form, "back"),
    )


@router.post("/sources/{name}/apply")
def apply(visitor: Admitted, name: str, form: Sent) -> Response:
    save_mend(visitor.app, name, _mend(visitor, name, form))
    done = "mended"
    try:
        start(visitor, new_order(visitor.app, Job.REINGEST, name))
    except Busy:
        done = "waiting"
    back = _way_back(name, form)
    return see_other(f"{back}{'&' if '?' in back else '?'}done={done}")


@router.get("/sources/{name}/suggestions")
def suggestions(visitor: Admitted, name: str) -> Response:
    source = source_for(visitor, name)
    if source["running"] or not any(source["items"].values()):
        return source_page(visitor, name, "suggestions.html", study=None)
    study = suggestion_cards(visitor.app, name)
    gone = dismissed(visitor.app, name)
    if "language" in gone:
        study["language"] = None
    cards = [card for card in study["cards"] if card["key"] not in gone]
    return source_page(visitor, name, "suggestions.html", study=study, cards=cards, has_dismissed=bool(gone))


@router.post("/sources/{name}/dismiss")
def dismiss(visitor: Admitted, name: str, form: Sent) -> Response:
    """With no key, all come back."""
    set_dismissed(visitor.app, name, text_of(form, "key") or None)
    return see_other(f"/sources/{name}/suggestions")


@router.get("/sources/{name}/values")
def values(
    visitor: Admitted,
    name: str,
    property: str = "",
    q: str = "",
    value: str | None = None,
    all: bool = False,
    page: PageNumber = 1,
) -> Response:
    found = property_values(visitor.app, name, property or "dc:subject", value, whole=all)
    if not property and not found["values"] and found["properties"]:
        found = property_values(visitor.app, name, next(iter(found["properties"])), value, whole=all)
    if value is not None:
        items = cards_of(visitor.app, found["ids"][(page - 1) * GRID_SIZE : page * GRID_SIZE])
        more = len(found["ids"]) > page * GRID_SIZE
        return source_page(
            visitor, name, "value.html", found=found, value=value, items=items, page=page, more=more
        )
    matching = [row for row in found["values"] if q.casefold() in row["value"].casefold()]
    return source_page(
        visitor,
        name,
        "values.html",
        found=found,
        rows=matching[(page - 1) * PAGE_SIZE : page * PAGE_SIZE],
        groups=found["groups"][:_MOST_GROUPS],
        page=page,
        more=len(matching) > page * PAGE_SIZE,
    )


@router.get("/sources/{name}/values.csv")
def values_to_link(visitor: Admitted, name: str, property: str = "dc:subject") -> Response:
    text = StringIO("\ufeff")
    text.seek(1)
    write_csv(text, ("label", "count", "linked", "uri"), commonest_values(visitor.app, name, property, None))
    headers = {"Content-Disposition": f'attachment; filename="{name}-values.csv"'}
    return Response(text.getvalue(), media_type="text/csv; charset=utf-8", headers=headers)
