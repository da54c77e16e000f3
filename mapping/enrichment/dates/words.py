"""How Europe's catalogues write months, centuries, eras and "circa". All folded: no case, no accents."""

from typing import Final

_MONTH_NAMES: Final = (
    "january jan januar janner janvier janv januari enero ene gennaio genn janeiro",
    "february feb febr februar fevrier fev fevr februari febrero febbraio fevereiro",
    "march mar marz maerz mrz mars maart mrt marzo marco marts",
    "april apr avril avr abril abr aprile",
    "may mai mei mayo maggio magg maio maj",
    "june jun juni juin junio giugno giu junho",
    "july jul juli juillet juil juill julio luglio lug julho",
    "august aug aout augustus agosto ago augusti",
    "september sep sept septembre septiembre setiembre settembre sett setembro",
    "october oct oktober okt octobre octubre ottobre ott outubro",
    "november nov novembre noviembre novembro",
    "december dec dezember dez decembre diciembre dic dicembre dezembro desember",
)
MONTHS: Final = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}

CIRCA: Final = (
    "circa|cca|ca|c|about|around|approximately|approx|um|etwa|gegen|zirka|vers|environ|env|omstreeks|rond|"
    "ongeveer|hacia|h|aproximadamente|aprox|alrededor de|intorno al|verso il|verso|cerca de|omkring|±|~"
)
CENTURY: Final = "centuries|century|cent|jahrhunderts?|jhdt|jhd|jh|siecles?|eeuw|siglos?|secol[oi]|sec"
# Alone these letters are other things ("s.i.", "20 s"), so they count only beside an ordinal or a longer
# numeral.
SHORT_CENTURY: Final = "s|c"
ORDINAL: Final = "st|nd|rd|th|ieme|eme|ste|de|er|e|o|°"
# A part of a century is read as the century: less exact, never wrong.
PART_OF: Final = (
    "(?:early|mid|late|beginning of|end of|middle of|anfang|mitte|ende|fruhes|spates|debut|milieu|fin|"
    "begin|midden|einde|eind|principios|mediados|finales|inizio|meta|fine|"
    "(?:first|second|third|last|1st|2nd|erste|zweite|premiere|seconde|deuxieme|premier|dernier|eerste|"
    r"tweede|laatste|primera|segunda|prima|seconda|[1-4](?:\.|e|re|ere)?) ?"
    "(?:half|quarter|halfte|viertel|moitie|quart|helft|kwart|mitad|meta))"
    "(?: (?:of the|of|the|des|du|der|van de|van|del|de))?"
)
BEFORE_CHRIST: Final = r"b\.? ?c\.?(?: ?e\.?)?|v\.? ?chr\.?|av(?:ant|\.)? ?j\.?-?c\.?|a\.? ?(?:de )?c\.?"
AFTER_CHRIST: Final = r"a\.? ?d\.?|c\.?e\.?|n\.? ?chr\.?|ap(?:res|r?\.)? ?j\.?-?c\.?|d\.? ?(?:de )?c\.?"
UNTIL: Final = "to|until|bis|tot|t/m|a|au|al|hasta"
FROM: Final = "from|von|vom|de|du|van|dal|desde|del"
BETWEEN: Final = "between|zwischen|entre|tussen|tra il|tra|fra"
AND: Final = "and|und|et|en|y|e il|e"
AFTER: Final = "after|nach|apres|na|despues de|dopo il|dopo"
BEFORE: Final = "before|vor|avant|voor|antes de|prima del"
