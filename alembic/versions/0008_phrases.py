"""Layers may have one character in place of a common phrase, so the view `statement` must put those back."""

from alembic import op

revision = "0008"
down_revision = "0007"

# As `store/phrases.py` had them at this revision.
PHRASES = {
    1: '["edm:europeanaProxy","true","","profile"],["ore:proxyFor","/item","~","profile"],'
    '["ore:proxyIn","/aggregation/europeana","~","profile"],'
    '["ore:lineage","/proxy/provider","~","profile"],'
    '["ore:lineage","/proxy/aggregator","~","profile"]]],["edm:EuropeanaAggregation","",[',
    2: '["edm:europeanaProxy","false","","profile"],["ore:proxyFor","/item","~","profile"],'
    '["ore:proxyIn","/aggregation/aggregator","~","profile"],'
    '["ore:lineage","/proxy/provider","~","profile"]]],["ore:Aggregation","",[',
    3: '["edm:europeanaProxy","false","","profile"],["ore:proxyFor","/item","~","profile"],'
    '["ore:proxyIn","/aggregation/provider","~","profile"]]],["ore:Aggregation","",[',
    4: '["dqv:QualityAnnotation","/item#metadataTier",[["oa:hasTarget","/aggregation/provider","~","pro'
    'file"],["oa:hasTarget","/aggregation/aggregator","~","profile"],'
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
SQLITE_STATEMENTS = """
    SELECT item_id, layer, n.value ->> 0 AS class, n.value ->> 1 AS about, s.value ->> 0 AS predicate,
        s.value ->> 1 AS value, s.value ->> 2 AS form, s.value ->> 3 AS origin, s.value ->> 4 AS basis
    FROM layer_json, json_each(statements) n, json_each(n.value, '$[2]') s
    UNION ALL
    SELECT item_id, layer, n.value ->> 0, n.value ->> 1, 'rdf:type', n.value ->> 0, '>', 'profile', ''
    FROM layer_json, json_each(statements) n
"""
POSTGRESQL_STATEMENTS = """
    SELECT item_id, layer, n.value ->> 0 AS class, n.value ->> 1 AS about, s.value ->> 0 AS predicate,
        s.value ->> 1 AS value, s.value ->> 2 AS form, s.value ->> 3 AS origin, s.value ->> 4 AS basis
    FROM layer_json, json_array_elements(CAST(statements AS json)) n, json_array_elements(n.value -> 2) s
    UNION ALL
    SELECT item_id, layer, n.value ->> 0, n.value ->> 1, 'rdf:type', n.value ->> 0, '>', 'profile', ''
    FROM layer_json, json_array_elements(CAST(statements AS json)) n
"""
VIEW = """
SELECT
    '/' || item.path AS item,
    layer,
    CASE WHEN class = 'dqv:QualityAnnotation' THEN '/item/' || item.path || substr(about, 6)
        WHEN about <> '' THEN about
        WHEN class = 'ore:Proxy' THEN '/proxy/' || layer || '/' || item.path
        ELSE '/aggregation/' || layer || '/' || item.path END AS subject,
    predicate,
    CASE WHEN form = '~' AND substr(value, 1, 6) = '/item#' THEN '/item/' || item.path || substr(value, 6)
        WHEN form = '~' THEN value || '/' || item.path
        ELSE value END AS object,
    coalesce(form, '') IN ('>', '~') AS is_reference,
    CASE WHEN substr(form, 1, 1) = '@' THEN substr(form, 2) END AS language,
    CASE WHEN substr(form, 1, 1) = '^' THEN substr(form, 3) END AS datatype,
    coalesce(origin, 'record') AS origin,
    nullif(basis, '') AS derived_from,
    source.name AS source
FROM ({statements}) said JOIN item ON item.id = item_id JOIN source ON source.id = item.source_id
WHERE class <> 'stook:Suppressed' AND item.kind <> 'context'
"""


def upgrade() -> None:
    connection = op.get_bind()
    is_sqlite = connection.dialect.name == "sqlite"
    in_full = "statements"
    for code, phrase in PHRASES.items():
        in_full = f"replace({in_full}, {'char' if is_sqlite else 'chr'}({code}), '{phrase}')"
    connection.exec_driver_sql(
        f"CREATE VIEW layer_json AS SELECT item_id, layer, {in_full} AS statements FROM layer"
    )
    if is_sqlite:
        connection.exec_driver_sql("DROP VIEW statement")
        connection.exec_driver_sql("CREATE VIEW statement AS" + VIEW.format(statements=SQLITE_STATEMENTS))
    else:
        # This keeps the rights that have been granted on it, and the views that users have built on it.
        view = VIEW.format(statements=POSTGRESQL_STATEMENTS)
        connection.exec_driver_sql("CREATE OR REPLACE VIEW statement AS" + view)
