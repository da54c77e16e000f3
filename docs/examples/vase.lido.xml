<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented LIDO record. -->
<lido xmlns="http://www.lido-schema.org">
  <lidoRecID>vase-1</lidoRecID>
  <descriptiveMetadata xml:lang="en">
    <objectClassificationWrap><objectWorkTypeWrap><objectWorkType><term>vase</term></objectWorkType></objectWorkTypeWrap></objectClassificationWrap>
    <objectIdentificationWrap><titleWrap><titleSet><appellationValue>Blue vase</appellationValue></titleSet></titleWrap></objectIdentificationWrap>
  </descriptiveMetadata>
  <administrativeMetadata>
    <recordWrap><recordSource><legalBodyName><appellationValue>Example Museum</appellationValue></legalBodyName></recordSource></recordWrap>
    <resourceWrap><resourceSet><resourceRepresentation><linkResource>https://museum.example.org/vase-1.jpg</linkResource></resourceRepresentation></resourceSet></resourceWrap>
  </administrativeMetadata>
</lido>
