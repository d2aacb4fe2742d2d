"""The names of months and seasons, under MARC's codes: 1 to 12, and 21 (spring) to 24 (winter)."""

import re

from renderer.base.text.accents import strip_accents

_CODES = (*range(1, 13), *range(21, 25))


def _by_code(names: str) -> dict[int, str]:
    return dict(zip(_CODES, names.split(), strict=True))


# By language, in lower case and without accents.
FULL_NAMES = {
    "en": _by_code("""january february march april may june july august september october
        november december spring summer autumn winter"""),
    "it": _by_code("""gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre
        novembre dicembre primavera estate autunno inverno"""),
    "hu": _by_code("""januar februar marcius aprilis majus junius julius augusztus szeptember
        oktober november december tavasz nyar osz tel"""),
    "de": _by_code("""janner februar marz april mai juni juli august september oktober november
        dezember fruhling sommer herbst winter"""),
    "fr": _by_code("""janvier fevrier mars avril mai juin juillet aout septembre octobre novembre
        decembre printemps ete automne hiver"""),
    "es": _by_code("""enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre
        diciembre primavera verano otono invierno"""),
    "pt": _by_code("""janeiro fevereiro marco abril maio junho julho agosto setembro outubro
        novembro dezembro primavera verao outono inverno"""),
}
# As an issue's description gives them.
PRINTED_NAMES = {
    "en": _by_code("""Jan. Feb. Mar. Apr. May June July Aug. Sept. Oct. Nov. Dec.
        Spring Summer Autumn Winter"""),
    "it": _by_code("""genn. febbr. mar. apr. magg. giugno luglio ag. sett. ott. nov. dic.
        primavera estate autunno inverno"""),
}
ENGLISH_SHORT_MONTHS = tuple(FULL_NAMES["en"][month][:3] for month in range(1, 13))
# Every name that is read. A month may be cut short after three letters; "jui" could be two.
PERIOD_CODES = {
    name[:length]: code
    for names in FULL_NAMES.values()
    for code, name in names.items()
    for length in range(3 if code <= 12 else len(name), len(name) + 1)
    if name[:length] != "jui"
}
PERIOD_CODES |= {"ag": 8, "spr": 21, "prim": 21, "fruhjahr": 21, "sum": 22, "summ": 22, "est": 22}
PERIOD_CODES |= {"aut": 23, "fall": 23, "win": 24, "wint": 24, "inv": 24, "mrz": 3}
PERIOD_CODES |= {"setiembre": 9, "mzo": 3}


def period_code(name: str) -> int | None:
    """The code of a month or season, however it is written: Sept., március, Fall."""
    return PERIOD_CODES.get(strip_accents(name.lower()).rstrip("."))


def without_de(text: str) -> str:
    """Drop the "de" of a Spanish or Portuguese date: 5 de mayo de 2021 is 5 mayo 2021."""
    if " de" not in text.lower():
        return text
    name = "|".join(PERIOD_CODES)
    text = re.sub(rf"(?i)(?<=\d)\.?[º°o]? de (?=(?:{name})\b)", " ", text)
    return re.sub(rf"(?i)(\b(?:{name})\.?) del? (?=\d{{4}})", r"\1 ", text)


def period_in_words(codes: str, language: str) -> str:
    """Put names in place of codes: 07/08 is July/Aug. Anything else stays."""
    names = PRINTED_NAMES[language]
    return re.sub(r"\b[0-9]{1,2}\b", lambda code: names.get(int(code[0]), code[0]), codes)
