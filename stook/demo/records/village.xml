<!-- Invented for Stook's demo: no such village or recording exists. It has the faults that real feeds have. -->
<records xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
<oai_dc:dc>
  <dc:title>Song of the reapers</dc:title>
  <dc:type>wasrol</dc:type>
  <dc:subject>reaping; work songs; n/a</dc:subject>
  <dc:rights>Ask us, or see our licence</dc:rights>
  <dc:identifier>{base}/books/reapers</dc:identifier>
</oai_dc:dc>
</records>
