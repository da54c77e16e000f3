"""The text that most layers have in common, which is stored as one character for each phrase.

The characters are control codes, which JSON never has unescaped. So nothing can be taken for one, and a layer
that was stored in full reads the same. The view `layer_json` puts the phrases back in SQL. Stores depend on
this table: add to it only together with a migration of that view.
"""

from typing import Final

from mapping.model import LayerName

_PROXY_OF: Final = '"","profile"],["ore:proxyFor","/item","~","profile"],["ore:proxyIn","/aggregation/'
_AFTER_THE_PROVIDER: Final = '","~","profile"],["ore:lineage","/proxy/provider","~","profile"]'
_TARGETS: Final = (
    '[["oa:hasTarget","/aggregation/provider","~","profile"],'
    '["oa:hasTarget","/aggregation/aggregator","~","profile"],'
)
PHRASES: Final = {
    1: f'["edm:europeanaProxy","true",{_PROXY_OF}europeana{_AFTER_THE_PROVIDER},'
    '["ore:lineage","/proxy/aggregator","~","profile"]]],["edm:EuropeanaAggregation","",[',
    2: f'["edm:europeanaProxy","false",{_PROXY_OF}aggregator{_AFTER_THE_PROVIDER}]],["ore:Aggregation","",[',
    3: f'["edm:europeanaProxy","false",{_PROXY_OF}provider","~","profile"]]],["ore:Aggregation","",[',
    4: f'["dqv:QualityAnnotation","/item#metadataTier",{_TARGETS}'
    '["oa:hasBody","http://www.europeana.eu/schemas/epf/metadataTier',
    5: '["edm:dataProvider","Europeana Foundation","","profile"],'
    '["edm:provider","Europeana Foundation","","profile"],["edm:datasetName","',
    6: '","","setting:language"],["edm:landingPage","/item","~","profile"],'
    '["edm:aggregatedCHO","/item","~","profile"],["dqv:hasQualityAnnotation","/item#',
    7: '["edm:aggregatedCHO","/item","~","profile"]',
    8: '","","setting:dataset"],["edm:country","',
    11: '","","setting:country"],["edm:language","',
    12: '["dcterms:isPartOf","http://data.europeana.eu/timespan/',
    14: '","^^http://id.loc.gov/datatypes/edtf/EDTF-level1","normalised:dates"]]]',
    15: ',"normalised:dates"',
    16: '"],["dcterms:',
    17: '"],["edm:',
    18: '"],["dc:',
}


def _pairs(*codes: int) -> list[tuple[bytes, bytes]]:
    return [(PHRASES[code].encode(), bytes([code])) for code in codes]


# A search costs as much when it finds nothing, so each layer is searched only for its usual phrases.
_USUAL_IN: Final = {
    LayerName.PROVIDER.value: _pairs(3, 7, 16, 17, 18),
    LayerName.AGGREGATOR.value: _pairs(2, 7, 17),
    LayerName.EUROPEANA.value: _pairs(1, 4, 5, 6, 8, 11, 12, 14, 15),
}
_ALL: Final = _pairs(*PHRASES)


def shortened(json: bytes, layer: str) -> bytes:
    for phrase, code in _USUAL_IN[layer]:
        json = json.replace(phrase, code)
    return json


def in_full(stored: bytes) -> bytes:
    for phrase, code in _ALL:
        stored = stored.replace(code, phrase)
    return stored
