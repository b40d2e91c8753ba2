"""A column of prices: their amounts, and their one currency.

A currency may be named in the cell, in a column of its own, in the header, or by a workbook's
display format. Babel supplies the codes, symbols and names, and is imported only if there is one.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

from museplan.base.number_formats import (
    OTHER_MARK,
    Marks,
    ambiguous_mark,
    as_literal,
    compact,
    marks_of,
)
from museplan.base.numbers import Number
from museplan.base.rows import Row

_AMBIGUOUS_DECIMALS = 3

# What people write, besides the codes, English symbols and English names that Babel knows.
_LOCAL_WORDS = {
    "euro": "EUR",
    "kr": "DKK ISK NOK SEK",
    "kroner": "DKK NOK",
    "kronor": "SEK",
    "dkr": "DKK",
    "nkr": "NOK",
    "skr": "SEK",
    "fr": "CHF",
    "sfr": "CHF",
    "zł": "PLN",
    "zl": "PLN",
    "kč": "CZK",
    "ft": "HUF",
    "lei": "RON",
    "лв": "BGN",
    "₺": "TRY",
    "tl": "TRY",
    "₽": "RUB",
    "руб": "RUB",
    "₴": "UAH",
    "грн": "UAH",
    "us$": "USD",
    "c$": "CAD",
    "au$": "AUD",
    "s$": "SGD",
    "円": "JPY",
    "元": "CNY",
    "rmb": "CNY",
    "원": "KRW",
    "฿": "THB",
    "rs": "INR LKR NPR PKR",
    "rp": "IDR",
    "rm": "MYR",
    "r": "ZAR",
    "₦": "NGN",
}
_SHARED_SYMBOLS = {"$": ("dollar", "peso"), "£": ("pound",), "¥": ("yen", "yuan")}
"""Symbols that serve all the currencies with these names."""

_PRICE = re.compile(
    r"""
    (?P<sign> [-−]? )
    (?P<before> [^\d\s+−-]*? [^\d\s+−.,-] (?: \. (?=\s) | (?<=[^\W\d]) \. )? )? \s*
    (?P<amount> [-+−]? [.,]? \d (?: [\d.,'’\s]* \d )? (?: [eE][-+]?\d+ )? )
    (?: (?P<dash_mark> [.,:] ) [-–—]{1,2} )? \s*            # 980,- is a whole amount.
    (?P<after> [^\d\s]+ )?
    """,
    re.VERBOSE,
)
_LONGEST_PRICE = 60
"""In characters."""
_CODE = re.compile(r"[A-Z]{3}")
_IN_DISPLAY_FORMAT = re.compile(r'\[\$([^\]-]*)[^\]]*\]|"([^"]*)"|_.|\\?([$€£¥₹])')


class Currency(NamedTuple):
    name: str
    """Its ISO 4217 code if the table leaves no doubt about that, or else as the table has it."""
    codes: frozenset[str]
    """All the currencies that it may be: `kr` is one of four."""


class Prices(NamedTuple):
    amounts: list[Number]
    currency: str
    """Its `Currency.name`, or "" if the table names none."""


@lru_cache(maxsize=256)
def find_currency(word: str) -> Currency | None:
    """Return the currency for a code, a symbol or a name, or None if the word is none."""
    word = word.strip()
    key = word.casefold().removesuffix(".")
    if not key:
        return None
    known = _codes_by_word()
    codes = known.get(key) or known.get(key.removesuffix("s"))
    if not codes:
        # Codes that Babel lacks still tell one currency from another.
        return Currency(word, frozenset([word])) if _CODE.fullmatch(word) else None
    name = min(codes) if len(codes) == 1 else word
    return Currency(name, frozenset(codes))


def read_prices(rows: Sequence[Row], column: str, currency_column: str, unit: str = "") -> Prices:
    """Return the prices in a column. `unit` is a currency that the header names.

    Raises InputError for a missing or doubtful amount, and for a second currency.
    """
    words = []
    currency = None
    for row in rows:
        word, symbols = _split(row, column)
        words.append(word)
        named = [unit, *symbols, *_symbols_in(row.display_format(column))]
        if own := _currency_of(row, currency_column, named):
            currency = _in_common(row, currency or own, own)

    shown = marks_of(word for word in set(words) if not word.isdigit())
    amounts = []
    for row, word in zip(rows, words, strict=True):
        if ambiguous_mark(word) and not row.display_format(column):
            word = as_literal(word, _decimal_sign(row, column, word, shown, currency))
        amounts.append(_amount(row, column, word))
    return Prices(amounts, currency.name if currency else "")


def column_of_currencies(rows: Sequence[Row], columns: Iterable[str]) -> str | None:
    """Return the first of these columns that holds several currencies' codes and nothing else.

    Its header may be in any language, and overlooking it would compare kroner with euros.
    """
    for column in columns:
        words = {row.text(column) for row in rows} - {""}
        if len(words) < 2 or not all(map(_CODE.fullmatch, words)):
            continue
        if all(_codes_by_word().get(word.casefold()) == {word} for word in words):
            return column
    return None


# Currencies.


@cache
def _codes_by_word() -> dict[str, set[str]]:
    from babel import Locale

    english = Locale("en")
    codes: dict[str, set[str]] = {}
    names: dict[str, str] = dict(english.currencies)
    for code, name in names.items():
        noun = name.split()[-1].casefold()  # As in "Swiss Franc".
        codes.setdefault(noun, set()).add(code)
    # What follows is more exact, and replaces a name that is spelt the same.
    for code in names:
        codes[code.casefold()] = {code}
    for code, symbol in english.currency_symbols.items():
        codes[symbol.casefold()] = {code}
    for symbol, nouns in _SHARED_SYMBOLS.items():
        codes[symbol] = set().union(*(codes[noun] for noun in nouns))
    for word, listed in _LOCAL_WORDS.items():
        codes[word] = set(listed.split())
    return codes


def _split(row: Row, column: str) -> tuple[str, list[str]]:
    """Return a cell's `compact` amount, and the currencies before and after it."""
    written = row.required(column)
    if written.isdigit() or len(written) > _LONGEST_PRICE:
        return written, []
    found = _PRICE.fullmatch(written)
    if found is None:
        return written, []
    symbols = [symbol for symbol in found.group("before", "after") if symbol]
    if not all(map(find_currency, symbols)):
        return written, []  # As in "ca. 90" or "2k", which `Row.number` will refuse.

    amount = found["sign"] + found["amount"]
    if found["dash_mark"]:
        # The dash stands for no cents, so an earlier mark separates thousands.
        mark = ambiguous_mark(amount)
        amount = as_literal(amount, OTHER_MARK[mark]) if mark else amount
    return compact(amount), symbols


@lru_cache(maxsize=256)
def _symbols_in(display_format: str) -> tuple[str, ...]:
    """Return the currencies in a format such as `#,##0.00 [$€-407]` or `"kr" 0`."""
    texts = ["".join(groups) for groups in _IN_DISPLAY_FORMAT.findall(display_format)]
    return tuple(filter(find_currency, texts))


def _currency_of(row: Row, currency_column: str, named: Sequence[str]) -> Currency | None:
    """Return the currency on which all that the table says about a row's price agrees."""
    written = row.text(currency_column)
    currency = None
    if written:
        # Any word in this column tells one currency from another.
        currency = find_currency(written) or Currency(written, frozenset([written.casefold()]))
    for other in filter(None, map(find_currency, filter(None, named))):
        if currency and currency.codes.isdisjoint(other.codes):
            row.fail(f"this price is given both in {currency.name} and in {other.name}")
        currency = _more_exact(currency or other, other)
    return currency


def _in_common(row: Row, earlier: Currency, own: Currency) -> Currency:
    """Return the currency of all prices so far. Raises InputError if this row has another."""
    if own == earlier:
        return own
    if _usual_codes(earlier).isdisjoint(_usual_codes(own)):
        row.fail(
            f"this price is in {own.name}, but an earlier one in {earlier.name}; "
            "convert all prices to one currency"
        )
    return _more_exact(earlier, own)


def _usual_codes(currency: Currency) -> frozenset[str]:
    """Beside prices in CA$, a plain $ is the US dollar, though it may be any dollar by itself."""
    if currency.name not in _SHARED_SYMBOLS:
        return currency.codes
    from babel import Locale

    symbols = Locale("en").currency_symbols
    return frozenset(code for code in currency.codes if symbols.get(code) == currency.name)


def _more_exact(one: Currency, other: Currency) -> Currency:
    return other if len(other.codes) < len(one.codes) else one


# Amounts.


def _decimal_sign(row: Row, column: str, word: str, shown: Marks, currency: Currency | None) -> str:
    """Decide a price such as 1.250, knowing that few currencies have three decimals."""
    mark = ambiguous_mark(word)
    if mark in shown.decimal:
        # Converted fares may have any number of decimals, but a fare as it is sold has not.
        if mark not in shown.thousands and (not currency or _has_thousandths(currency)):
            return mark
    elif (
        shown.decimal
        or (currency and not _has_thousandths(currency))
        or (not currency and row.table.numbers.likely_signs == {OTHER_MARK[mark]})
    ):
        return OTHER_MARK[mark]
    row.fail_as_ambiguous(column, word)


@lru_cache(maxsize=256)
def _has_thousandths(currency: Currency) -> bool:
    from babel.numbers import get_currency_precision

    return all(get_currency_precision(code) >= _AMBIGUOUS_DECIMALS for code in currency.codes)


def _amount(row: Row, column: str, word: str) -> Number:
    if word != row.text(column) or ambiguous_mark(word):
        row = replace(row, cells={column: word}, decimal=".")
    return row.required_number(column)
