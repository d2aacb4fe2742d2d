<?xml version="1.0" encoding="UTF-8"?>
<?form title="Spine label beside a pocket label" stock="avery-L7163" needs="barcode call_number" counts="spine internal"?>
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:import href="_label-parts.xsl"/>

  <xsl:template match="section-01">
    <label rotate="landscape">
      <part name="spine" anywhere="yes" width="28%"><xsl:call-template name="spine"/></part>
      <part name="pocket" repeat="yes" padding="1.2 2" leading="1.05" rotate="landscape" designed-for="54x32">
        <xsl:call-template name="owner"><xsl:with-param name="is-roomy" select="true()"/></xsl:call-template>
        <xsl:call-template name="call-number"/>
        <xsl:call-template name="title-and-author"/>
        <xsl:call-template name="barcode"/>
      </part>
      <xsl:if test="$is-set">
        <part name="barcode" optional="yes"><xsl:call-template name="barcode-label"/></part>
      </xsl:if>
    </label>
  </xsl:template>
</xsl:stylesheet>
