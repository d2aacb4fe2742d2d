<?xml version="1.0" encoding="UTF-8"?>
<!-- What the built-in label forms share. A form that imports this matches section-01. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <!-- Looked up once: from a section, each look-up would pass every item of the batch. -->
  <xsl:variable name="library-name" select="/printout/library-name"/>
  <xsl:variable name="is-set" select="boolean(/printout/stock-parts)"/>

  <xsl:template match="/printout">
    <labels><xsl:apply-templates select="section-01"/></labels>
  </xsl:template>

  <!-- Fills a label or a part with a spine. The stock's size alone picks the arrangement:
       a piece to a line, or running lines if it is too low or too narrow for that. -->
  <xsl:template name="spine">
    <xsl:param name="with-title" select="false()"/>
    <xsl:attribute name="padding">1.5 2</xsl:attribute>
    <xsl:attribute name="designed-for">25x38</xsl:attribute>
    <xsl:attribute name="full-size">17x25</xsl:attribute>
    <xsl:attribute name="at-least">15x20</xsl:attribute>
    <xsl:if test="$with-title"><xsl:call-template name="spine-title"/></xsl:if>
    <xsl:call-template name="spine-lines"/>
    <xsl:if test="$may-be-small">
      <otherwise padding="1 2" valign="middle" rotate="{$along}">
        <xsl:if test="$with-title">
          <text font="condensed" size="7" ellipsis="yes" optional="yes">
            <xsl:value-of select="z13-title"/>
          </text>
        </xsl:if>
        <xsl:call-template name="running-lines"/>
      </otherwise>
    </xsl:if>
  </xsl:template>

  <xsl:variable name="may-be-small"
                select="boolean(/printout[stock-parts or 15 > stock-width or 20 > stock-height])"/>

  <!-- How running lines are turned on an upright label. -->
  <xsl:variable name="along">
    <xsl:choose>
      <xsl:when test="/printout/spine-direction = 'up'">landscape</xsl:when>
      <xsl:otherwise>downward</xsl:otherwise>
    </xsl:choose>
  </xsl:variable>

  <!-- Periodicals shelved by title have no call number, and the title takes its place. -->
  <xsl:template name="spine-title">
    <xsl:choose>
      <xsl:when test="z30-call-no">
        <text font="condensed" size="7" leading="1" ellipsis="yes" max-lines="2">
          <xsl:value-of select="z13-title"/>
        </text>
      </xsl:when>
      <xsl:otherwise>
        <text font="condensed" size="9" ellipsis="yes" max-lines="3">
          <xsl:value-of select="z13-title"/>
        </text>
      </xsl:otherwise>
    </xsl:choose>
    <space height="0.5"/>
  </xsl:template>

  <!-- Prefix, call number, description and so on, in the order that tab_label_parse gives.
       One column, though a piece may be in a right-to-left script. -->
  <xsl:template name="spine-lines">
    <lines font="condensed" bold="yes" size="11" leading="1.05" align="left" join="yes" narrow="0.75">
      <xsl:apply-templates select="*[contains(name(), '-piece-')]" mode="spine-line"/>
    </lines>
  </xsl:template>

  <xsl:template match="*" mode="spine-line"><line><xsl:value-of select="."/></line></xsl:template>

  <!-- Named one by one, which the processor looks up far quicker than it tests a name. -->
  <xsl:template mode="spine-line"
                match="desc-piece-01 | desc-piece-02 | desc-piece-03 | desc-piece-04 | desc-piece-05
                     | desc-piece-06 | desc-piece-07 | desc-piece-08 | desc-piece-09 | copy-piece-01">
    <line minor="yes"><xsl:value-of select="."/></line>
  </xsl:template>

  <!-- The same text in running lines, for a label too low or too narrow for a line a piece. -->
  <xsl:template name="running-lines">
    <lines font="condensed" bold="yes" size="10" leading="1" join="yes" narrow="0.75">
      <xsl:for-each select="location-piece-01 | call-no-line">
        <line wrap="yes"><xsl:value-of select="."/></line>
      </xsl:for-each>
      <xsl:for-each select="desc-line">
        <line minor="yes"><xsl:value-of select="."/></line>
      </xsl:for-each>
    </lines>
  </xsl:template>

  <!-- With a branch under it, such a label would have no room, and drop the name too. -->
  <xsl:variable name="is-low" select="boolean(/printout[15 > stock-width or 15 > stock-height])"/>

  <!-- Fills a label or a part with the library's name over a barcode. -->
  <xsl:template name="barcode-label">
    <xsl:attribute name="padding">1.2 1</xsl:attribute>
    <xsl:attribute name="gap">0.6</xsl:attribute>
    <xsl:attribute name="align">center</xsl:attribute>
    <xsl:attribute name="valign">middle</xsl:attribute>
    <xsl:attribute name="rotate">landscape</xsl:attribute>
    <xsl:attribute name="designed-for">50x25.4</xsl:attribute>
    <text bold="yes" size="8" ellipsis="yes" max-lines="2" optional="yes">
      <xsl:value-of select="$library-name | z30-sub-library[not($library-name)]"/>
    </text>
    <!-- A branch that has a name, and not just a code in capitals. -->
    <xsl:variable name="branch" select="branch | z30-sub-library[not(../repeats-library-name or . = $library-name)]"/>
    <xsl:if test="$library-name and $branch and not($is-low) and (z30-sub-library-code or repeats-library-name or translate($branch, 'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-', ''))">
      <text size="6.5" ellipsis="yes" optional="yes"><xsl:value-of select="$branch"/></text>
    </xsl:if>
    <barcode height="11" size="9"><xsl:value-of select="z30-barcode"/></barcode>
  </xsl:template>

  <xsl:template name="owner">
    <xsl:param name="is-roomy" select="false()"/>
    <!-- The branch gets the book home, so it comes first, where no ellipsis reaches it. -->
    <xsl:variable name="branch" select="branch | z30-sub-library[not(../repeats-library-name or . = $library-name)]"/>
    <text size="6" ellipsis="yes" optional="yes">
      <xsl:if test="$is-roomy and $library-name"><xsl:attribute name="max-lines">2</xsl:attribute></xsl:if>
      <xsl:value-of select="$branch"/>
      <xsl:if test="$branch and z30-collection"> · </xsl:if>
      <xsl:value-of select="z30-collection"/>
      <xsl:if test="$library-name and ($branch or z30-collection)"> · </xsl:if>
      <xsl:value-of select="$library-name"/>
    </text>
  </xsl:template>

  <xsl:template name="title-and-author">
    <text size="7.5" ellipsis="yes" max-lines="2"><xsl:value-of select="z13-title"/></text>
    <xsl:if test="z13-author">
      <text size="6.5" ellipsis="yes" optional="yes"><xsl:value-of select="z13-author"/></text>
    </xsl:if>
  </xsl:template>

  <xsl:template name="call-number">
    <text font="condensed" bold="yes" size="9">
      <xsl:value-of select="call-no-line"/>
      <xsl:if test="desc-line"><xsl:value-of select="concat(' ', desc-line)"/></xsl:if>
    </text>
  </xsl:template>

  <xsl:template name="second-call-number">
    <xsl:if test="z30-call-no-2[not(. = ../z30-call-no)]">
      <text font="condensed" size="7" optional="yes"><xsl:value-of select="z30-call-no-2"/></text>
    </xsl:if>
  </xsl:template>

  <xsl:template name="barcode">
    <space/>
    <barcode height="7" size="6.5"><xsl:value-of select="z30-barcode"/></barcode>
  </xsl:template>
</xsl:stylesheet>
