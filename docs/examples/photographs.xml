<?xml version="1.0" encoding="UTF-8"?>
<!-- Three invented records, each with other words on rights. -->
<records xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/"
  xmlns:dcterms="http://purl.org/dc/terms/">
  <oai_dc:dc>
    <dc:title>The lock at high water</dc:title>
    <dc:creator>Studio Example</dc:creator>
    <dcterms:created>1926</dcterms:created>
    <dcterms:spatial>Exampleton</dcterms:spatial>
    <dc:type>photograph</dc:type>
    <dc:rights>Licensed under CC BY-SA 4.0</dc:rights>
    <dc:identifier>https://museum.example.org/photo/1</dc:identifier>
  </oai_dc:dc>
  <oai_dc:dc>
    <dc:title>The lock keeper's house</dc:title>
    <dc:type>photograph</dc:type>
    <dc:identifier>https://museum.example.org/photo/2</dc:identifier>
  </oai_dc:dc>
  <oai_dc:dc>
    <dc:title>Skaters on the canal</dc:title>
    <dc:type>photograph</dc:type>
    <dc:rights>All rights reserved</dc:rights>
    <dc:identifier>https://museum.example.org/photo/3</dc:identifier>
  </oai_dc:dc>
</records>
