<?xml version="1.0" encoding="UTF-8"?>
<!-- Two invented ESE records. They lack rights and a data provider. -->
<metadata xmlns="http://www.europeana.eu/schemas/ese/" xmlns:dc="http://purl.org/dc/elements/1.1/"
  xmlns:dcterms="http://purl.org/dc/terms/">
  <record>
    <dc:title xml:lang="en">The harbour at dawn</dc:title>
    <dc:type xml:lang="en">postcard</dc:type>
    <dcterms:created>ca. 1905</dcterms:created>
    <dcterms:spatial>Exampleton</dcterms:spatial>
    <type>IMAGE</type>
    <isShownAt>https://library.example.org/card/1</isShownAt>
  </record>
  <record>
    <dc:title xml:lang="en">Market day</dc:title>
    <dc:type xml:lang="en">postcard</dc:type>
    <dcterms:spatial>Exampleton</dcterms:spatial>
    <type>IMAGE</type>
    <isShownAt>https://library.example.org/card/2</isShownAt>
  </record>
</metadata>
