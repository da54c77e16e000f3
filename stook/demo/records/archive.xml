<!-- Invented for Stook's demo: no such archive, company or papers exist. -->
<records>
<ead xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink">
  <eadheader><eadid>MILL</eadid><filedesc><titlestmt><titleproper>Guide to the Exampleton Mill papers</titleproper></titlestmt></filedesc></eadheader>
  <archdesc level="fonds">
    <did>
      <unittitle>Exampleton Mill papers</unittitle>
      <unitdate normal="1850/1910">1850-1910</unitdate>
      <origination><corpname>Fictional Milling Company</corpname></origination>
      <repository>Make-Believe County Archive</repository>
      <langmaterial><language langcode="eng">English</language></langmaterial>
      <abstract>Letters, ledgers and plans of a windmill that never turned.</abstract>
    </did>
    <userestrict type="dao"><p><extref xlink:href="http://creativecommons.org/publicdomain/zero/1.0/">CC0</extref></p></userestrict>
    <dsc>
      <c level="series"><did><unitid>1</unitid><unittitle>Letters from customers</unittitle></did>
        <c level="file"><did><unitid>1.1</unitid><unittitle>A - E</unittitle><unitdate>1851-1870</unitdate>
          <dao xlink:role="TEXT" xlink:href="{base}/media/letters-a.png"/></did></c>
        <c level="file"><did><unitid>1.2</unitid><unittitle>F - Z</unittitle><unitdate>1851-1872</unitdate>
          <dao xlink:role="TEXT" xlink:href="{base}/media/letters-f.png"/></did></c>
        <c level="file" audience="internal"><did><unitid>1.3</unitid><unittitle>Private debts</unittitle>
          <dao xlink:href="{base}/media/debts.png"/></did></c>
      </c>
      <c level="series"><did><unitid>2</unitid><unittitle>Plans</unittitle></did>
        <c level="item"><did><unitid>2.1</unitid><unittitle>The mill at <geogname>Exampleton</geogname> from the south</unittitle>
          <unitdate>12 May 1884</unitdate><physdesc><genreform>drawing</genreform></physdesc>
          <dao xlink:href="{base}/media/mill.png"/></did></c>
      </c>
    </dsc>
  </archdesc>
</ead>
</records>
