<!-- Invented for Stook's demo: no such museum, people or objects exist. -->
<records xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:dc="http://purl.org/dc/elements/1.1/"
  xmlns:dcterms="http://purl.org/dc/terms/" xmlns:edm="http://www.europeana.eu/schemas/edm/"
  xmlns:ore="http://www.openarchives.org/ore/terms/">
<rdf:RDF>
  <edm:ProvidedCHO rdf:about="http://museum.example.org/harvest-moon">
    <dc:title xml:lang="en">Harvest moon over Exampleton</dc:title>
    <dc:description xml:lang="en">An imaginary oil painting of stooks in a field at dusk, with the mill behind.</dc:description>
    <dc:creator>Master of the Sample Sheaves</dc:creator>
    <dc:type xml:lang="en">painting</dc:type>
    <dcterms:created>ca. 1880-1885</dcterms:created>
    <dcterms:spatial xml:lang="en">Exampleton</dcterms:spatial>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="http://museum.example.org/harvest-moon#aggregation">
    <edm:aggregatedCHO rdf:resource="http://museum.example.org/harvest-moon"/>
    <edm:dataProvider>Imaginary Museum of Exampleton</edm:dataProvider>
    <edm:isShownBy rdf:resource="{base}/media/moon.png"/>
    <edm:rights rdf:resource="https://creativecommons.org/publicdomain/mark/1.0"/>
  </ore:Aggregation>
</rdf:RDF>
<rdf:RDF>
  <edm:ProvidedCHO rdf:about="http://museum.example.org/sickle">
    <dc:title xml:lang="en">Sickle with an ash handle</dc:title>
    <dc:description xml:lang="en">A made-up reaping tool, &lt;b&gt;much worn&lt;/b&gt; along the inner edge of its blade.</dc:description>
    <dc:type xml:lang="en">tool</dc:type>
    <dcterms:created>18th century</dcterms:created>
    <dcterms:spatial>Exampleton</dcterms:spatial>
    <edm:type>IMAGE</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="http://museum.example.org/sickle#aggregation">
    <edm:aggregatedCHO rdf:resource="http://museum.example.org/sickle"/>
    <edm:dataProvider>Imaginary Museum of Exampleton</edm:dataProvider>
    <edm:isShownBy rdf:resource="{base}/media/sickle.png"/>
    <edm:rights rdf:resource="http://creativecommons.org/licenses/by/4.0/"/>
  </ore:Aggregation>
</rdf:RDF>
<rdf:RDF>
  <edm:ProvidedCHO rdf:about="http://museum.example.org/reaping-song">
    <dc:title>Reaping song</dc:title>
    <dc:type>recording</dc:type>
    <dc:date>03/04/1931</dc:date>
    <edm:type>SOUND</edm:type>
  </edm:ProvidedCHO>
  <ore:Aggregation rdf:about="http://museum.example.org/reaping-song#aggregation">
    <edm:aggregatedCHO rdf:resource="http://museum.example.org/reaping-song"/>
    <edm:dataProvider>Imaginary Museum of Exampleton</edm:dataProvider>
    <edm:isShownBy rdf:resource="{base}/lost/song.mp3"/>
  </ore:Aggregation>
</rdf:RDF>
</records>
