<?xml version="1.0" encoding="UTF-8"?>
<!-- The beginnings of LIDO to ESE. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:l="http://www.lido-schema.org"
  xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns="http://www.europeana.eu/schemas/ese/">
  <xsl:template match="/">
    <metadata><xsl:apply-templates select="//l:lido"/></metadata>
  </xsl:template>
  <xsl:template match="l:lido">
    <record>
      <xsl:copy-of select="l:descriptiveMetadata/@xml:lang"/>
      <dc:identifier><xsl:value-of select="l:lidoRecID"/></dc:identifier>
      <xsl:for-each select=".//l:titleSet/l:appellationValue"><dc:title><xsl:value-of select="."/></dc:title></xsl:for-each>
      <xsl:for-each select=".//l:objectWorkType/l:term"><dc:type><xsl:value-of select="."/></dc:type></xsl:for-each>
      <type>IMAGE</type>
      <dataProvider><xsl:value-of select=".//l:recordSource//l:appellationValue"/></dataProvider>
      <xsl:for-each select=".//l:linkResource"><isShownBy><xsl:value-of select="."/></isShownBy></xsl:for-each>
    </record>
  </xsl:template>
</xsl:stylesheet>
