"""Layers are stored with one character for each common phrase, and must read as they were written."""

import json

from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import text

from mapping.model import LAYERS, Layer, Statement
from store.codec import decode_layer, encode_layer
from store.phrases import PHRASES, in_full
from tests.support.records import edm

LOOKALIKES = st.lists(st.sampled_from([*PHRASES.values(), *map(chr, PHRASES), '"', "\\", "ß"])).map("".join)


@given(LOOKALIKES, st.sampled_from(LAYERS))
def test_a_value_that_looks_like_a_phrase_or_its_code_stays_as_it_is(value, name):
    layer = Layer([Statement("dc:title", value), Statement(value, "x", value), Statement("edm:type", value)])
    assert decode_layer(encode_layer(layer, name).decode()) == layer


def test_the_views_put_back_every_phrase(app):
    app.load({"a": edm("a", more="<dc:date>1900</dc:date><dcterms:extent>3 cm</dcterms:extent>")})
    with app.db.read() as connection:
        stored = dict(connection.execute(text("SELECT layer, statements FROM layer")).all())
        viewed = dict(connection.execute(text("SELECT layer, statements FROM layer_json")).all())
        count = connection.execute(text("SELECT count(*) FROM statement")).scalar()
    assert {chr(code) for code in PHRASES} <= set("".join(stored.values()))
    assert viewed == {name: in_full(short.encode()).decode() for name, short in stored.items()}
    assert count == sum(1 + len(node[2]) for whole in viewed.values() for node in json.loads(whole))
