<!-- Invented for Stook's demo: no such library or books exist. -->
<records xmlns:europeana="http://www.europeana.eu/schemas/ese/" xmlns:dc="http://purl.org/dc/elements/1.1/"
  xmlns:dcterms="http://purl.org/dc/terms/">
<europeana:record>
  <dc:title xml:lang="en">The pretend farmer's almanac</dc:title>
  <dc:description xml:lang="en">Sowing and harvest days for a year in a county that does not exist.</dc:description>
  <dc:subject xml:lang="en">farming</dc:subject>
  <dc:language>English</dc:language>
  <dcterms:issued>1794</dcterms:issued>
  <europeana:type>TEXT</europeana:type>
  <europeana:isShownAt>{base}/books/almanac</europeana:isShownAt>
  <europeana:isShownBy>{base}/media/almanac.png</europeana:isShownBy>
</europeana:record>
<europeana:record>
  <dc:title xml:lang="de">Über das Binden erfundener Garben</dc:title>
  <dc:subject>farming</dc:subject>
  <dc:language>ger</dc:language>
  <dcterms:issued>um 1820</dcterms:issued>
  <europeana:type>text</europeana:type>
  <europeana:isShownAt>{base}/books/garben</europeana:isShownAt>
</europeana:record>
<catalogue-card>A record in no schema that Stook knows, to show quarantine.</catalogue-card>
</records>
