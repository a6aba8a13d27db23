"""Words that files use for months, for parts of a date and for nothing at all."""

import re
import unicodedata

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "jänner feber mrz apr mei jun jul aug sept okt nov des",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "jan feb mrt apr maj jun jul augusti setiembre okt nov desember",
    "jan feb marts apr maj jun jul aug sep okt nov dec",
    "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień",
    "stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada grudnia",
    "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie",
    "djf jfm fma mam amj mjj jja jas aso son ond ndj",  # climate seasons, by their middle month
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
    "січень лютий березень квітень травень червень липень серпень вересень жовтень листопад грудень",
    "січня лютого березня квітня травня червня липня серпня вересня жовтня листопада грудня",
)


def fold(text: str) -> str:
    """Lower case without accents or width variants, for comparing words."""
    parts = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(char for char in parts if not unicodedata.combining(char)).split())


def _month_spellings() -> dict[str, int]:
    """Each name and its first three and four letters, unless those could be two months."""
    meanings: dict[str, set[int]] = {}
    for language in _MONTH_NAMES:
        for number, name in enumerate(language.split(), start=1):
            for spelling in (name, name[:3], name[:4]):
                meanings.setdefault(spelling, set()).add(number)
                meanings.setdefault(fold(spelling), set()).add(number)
    return {spelling: min(numbers) for spelling, numbers in meanings.items() if len(numbers) == 1}


MONTHS = _month_spellings()

MISSING = (
    r"|[-–—−_.…*?:/]+|#?n[./ ]?[ad]\.?|[+-]?nan|nat|null|none|nil|missing|<na>|\\n|#[a-z/0]+[!?]|#+|k\. ?a\.|n/e"
    r"|no ?data|not available|undefined|unknown|\([a-z]{1,2}\)|\[[a-z]\]|: \w{1,2}"
)
TOTAL = r"(grand |sub-?)?(totals?|totale|totaal|sum|summe|suma|gesamt|insgesamt|razem|average|mean|итого|всего)\b.*"

_DATE_PARTS = {
    "year": "year years yr yy yyyy jahr annee an ano anno rok jaar ar год рік",
    "quarter": "quarter qtr quartal trimestre kwartal квартал",
    "month": "month mon mo mm monat mois mes mese miesiac maand manad месяц місяць",
    "week": "week wk woche kw semaine semana settimana tydzien неделя",
    "day of year": "doy dayofyear yday",
    "day": "day dy dd da tag jour dia giorno dzien dag день",
    "hour": "hour hr hh stunde heure hora ora godzina uur час",
    "minute": "minute min mi mn minuto minuta минута",
    "second": "second sec ss sekunde seconde segundo",
}
_PART_OF = {fold(word): part for part, words in _DATE_PARTS.items() for word in words.split()}
_DATE_WORDS = {"date", "datetime", "timestamp", "datum", "fecha", "ds", "ts", "dt", "epoch", "unix", "дата"}
_TIME_WORDS = {"time", "period", "periode", "zeit", "zeitstempel", "temps", "tiempo", "tempo", "czas", "время", "tijd"}
_COUNTER_NAMES = {
    "",
    "t",
    "x",
    "n",
    "i",
    "no",
    "nr",
    "id",
    "index",
    "idx",
    "row",
    "step",
    "sample",
    "obs",
    "record",
    "unnamed 0",
}


def name_words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))


def date_part(name: str) -> str | None:
    """Which part of a date a column's name stands for, if any."""
    return _PART_OF.get("".join(name_words(name)))


def names_a_date(name: str) -> bool:
    words = name_words(name)
    return bool(_DATE_WORDS & set(words)) or words == ["data"]


def names_time(name: str) -> bool:
    """Whether a column's name says that it holds times. `Response time` does not; `Time (s)` does."""
    words = name_words(name)
    return names_a_date(name) or bool(date_part(name)) or bool(words and words[0] in _TIME_WORDS)


def names_a_counter(name: str) -> bool:
    return " ".join(name_words(name)) in _COUNTER_NAMES
