"""What a cell of data looks like, as opposed to a name or a remark."""

import re

from .vocabulary import MISSING, MONTHS

_SPACE = " \u00a0\u202f\u2009"
_CURRENCY = "[$€£¥₹₽₩₺₴₪฿]"
_MONEY = f"(?:[a-z]{{0,2}}{_CURRENCY}|usd|eur|gbp|chf|jpy|pln|sek|nok|dkk|cad|aud|inr|kr\\.?|rs\\.?|zł)"
_SIGNS = f"[-+−–(<>≤≥~={_SPACE}]*"
_DIGIT = "[0-9０-９]"
_GROUP = f"[.,'’{_SPACE}]"
_GROUPED = f"[0-9]{{1,3}}(?:{_GROUP}[0-9]{{2,3}})*{_GROUP}[0-9]{{3}}"
_DIGITS = f"(?:(?:{_GROUPED}|{_DIGIT}+)(?:[.,．]{_DIGIT}*)?|[.,][0-9]+)"
_UNIT = "[a-zµμ°%‰łč℃$€£¥₹₽₴][a-zµ°/²³łč.]{0,4}"
NUMBER = (
    f"'?{_SIGNS}{_MONEY}?{_SIGNS}{_DIGITS}(?:e[-+−]?[0-9]+)?"
    f"[{_SPACE}]?(?:{_UNIT}|\\*+|\\([a-z]\\)|\\[[a-z0-9]\\])?[)-]?"
)

MONTH_NAME = f"(?:{'|'.join(sorted(MONTHS, key=len, reverse=True))})\\.?"
CLOCK = r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)? ?(?:[ap]\.?m\.?)?"
_WEEKDAY = r"(?:[^0-9 ,]{2,12},? )?"
_DATE = "|".join(
    (
        r"[0-9]{1,4}[-/.] ?[0-9]{1,2}[-/.] ?[0-9]{1,4}\.?",
        r"[0-9]{4}[-/ _:]?(?:[mqwhskt]|kw|mm|jj)[0-9]{1,2}(?:-?[1-7])?|[0-9]{4}[-/][0-9]{1,2}|[0-9]{1,2}[-/][0-9]{4}",
        r"(?:[qhtk][1-4]|[1-4][qt])[-/ ']?(?:[0-9]{2}){1,2}",
        r"[0-9]{4} ?[年년][0-9 月日월일]*|[0-9]{8}[t _:][0-9:]{4,8}z?",
        f"(?:[0-9]{{1,4}}(?:st|nd|rd|th|er|\\.)?[-/ ]?(?:de )?){MONTH_NAME}(?:[-/, ']*(?:de )?[0-9]{{1,4}})?"
        f"(?: ?[rг]\\.)?",
        f"{MONTH_NAME}[-/, ']*(?:de )?[0-9]{{1,4}}(?:st|nd|rd|th)?(?:[-/, ]+[0-9]{{2,4}})?",
    )
)
_ZONE = r"(?: ?[a-z]{1,4})?(?: ?[-+−][0-9]{1,2}:?[0-9]{0,2})?(?: ?\[[a-z/_+-]+\]| [a-z]{3,4})?"
_END_OF_RANGE = r"(?: [-–] [0-9][-0-9./: ]+)?(?: \([a-z/ ]+\))?"
_TIME_OF_DAY = f"[t, _]+(?:at |- )?(?:(?:{CLOCK}|[0-9]{{1,2}}[.h][0-9]{{2}}){_ZONE}|[0-9]{{1,2}}(?:z| ?[ap]m)?)"
_YEAR_LAST = f"[a-z]{{3}} {MONTH_NAME} [ 0-9]+ {CLOCK}{_ZONE} [0-9]{{4}}"
TIME = f"{_WEEKDAY}(?:{_DATE})(?:{_TIME_OF_DAY})?{_END_OF_RANGE}|{CLOCK}|{_YEAR_LAST}"
DATUM = f"{NUMBER}|{TIME}"

_IS_MISSING = re.compile(MISSING, re.IGNORECASE).fullmatch
_IS_NUMBER = re.compile(NUMBER, re.IGNORECASE).fullmatch
_IS_TIME = re.compile(TIME, re.IGNORECASE).fullmatch
# No number or date is longer, and the patterns need not chew on prose.
_LONGEST = 80


def is_missing(cell: str) -> bool:
    return bool(_IS_MISSING(cell))


def is_time(cell: str) -> bool:
    return len(cell) <= _LONGEST and bool(_IS_TIME(cell))


def is_number(cell: str) -> bool:
    return len(cell) <= _LONGEST and bool(_IS_NUMBER(cell)) and not _IS_TIME(cell)


def is_datum(cell: str) -> bool:
    return len(cell) <= _LONGEST and bool(_IS_NUMBER(cell) or _IS_TIME(cell))


def is_text(cell: str) -> bool:
    return not is_missing(cell) and not is_datum(cell)
