"""Prices as people write them, and their currency."""

import pytest
from openpyxl import Workbook

from museplan import InputError
from museplan.base.money import read_prices
from museplan.base.tables import read_table


@pytest.fixture
def prices_of(tmp_path):
    def read(cells, separator=";", currencies=("", ""), unit=""):
        lines = [f"price{separator}currency"]
        for cell, currency in zip(cells, currencies, strict=True):
            lines.append(f'"{cell}"{separator}{currency}')
        file = tmp_path / "prices.csv"
        file.write_text("\n".join(lines), encoding="utf-8")
        return read_prices(read_table(file, ["price"]), "price", "currency", unit)

    return read


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    ("cells", "currency"),
    [
        (["1.250 €", "980 €"], "EUR"),
        (["€1,250", "980 EUR"], "EUR"),
        (["1 250 euros", "eur 980"], "EUR"),
        (["$1,250.00", "$980"], "$"),
        (["$1,250", "US$ 980"], "USD"),
        (["kr. 1.250,-", "kr 980,–"], "kr."),
        (["1250:-", "980 SEK"], "SEK"),
        (["1.250 kr", "980 NOK"], "NOK"),
        (["Fr. 1'250.-", "CHF 980.00"], "CHF"),
        (["1 250,00 zł", "980 zł"], "PLN"),
        (["Rs.1,250", "₹980"], "INR"),
        (["1.250,-", "980,-"], ""),
        (["1.250", "980,00"], ""),
        (["1,250", "980.00"], ""),
    ],
)
def test_amounts_and_their_currency_are_read(prices_of, cells, currency, separator):
    assert prices_of(cells, separator) == ([1250, 980], currency)


@pytest.mark.parametrize(
    ("cells", "options", "amounts"),
    [
        (["1.250", "980"], {"separator": ";"}, [1250, 980]),
        (["1,250", "980"], {"separator": ","}, [1250, 980]),
        (["1.250", "980"], {"separator": ",", "unit": "eur"}, [1250, 980]),
        (["1.250", "980"], {"separator": ",", "currencies": ["NOK", "nok"]}, [1250, 980]),
        (["1.125", "2.5"], {"separator": ","}, [1.125, 2.5]),
        (["1.125 KWD", "0.500 KWD"], {}, [1.125, 0.5]),
        (["$.50", "5e1"], {}, [0.5, 50]),
    ],
)
def test_the_rest_of_the_table_decides_an_ambiguous_price(prices_of, cells, options, amounts):
    assert prices_of(cells, **options).amounts == amounts


@pytest.mark.parametrize(
    ("cells", "options", "cause"),
    [
        (["980", "1.250"], {"separator": ","}, "'1.250' in 'price' is ambiguous"),
        (["980", "1,250"], {"separator": ";"}, "ambiguous"),
        (["980", "1.250"], {"separator": "\t"}, "ambiguous"),
        (["89.90 €", "1.250 €"], {}, "ambiguous"),
        (["9 KWD", "1.250 KWD"], {}, "ambiguous"),
        (["9 kr", "9 €"], {}, "in EUR, but an earlier one in kr"),
        (["$9", "CA$9"], {}, r"in CAD, but an earlier one in \$"),
        (["9", "9"], {"currencies": ["NOK", "SEK"]}, "in SEK, but an earlier one in NOK"),
        (["9", "9"], {"currencies": ["miles", "EUR"]}, "in EUR, but an earlier one in miles"),
        (["9", "£9"], {"unit": "eur"}, "both in EUR and in £"),
        (["9", "ca. 9"], {}, "must be a number"),
        (["9", "9k"], {}, "must be a number"),
        (["9", "-€9"], {}, "negative"),
        (["9", "n/a"], {}, "missing"),
    ],
)
def test_a_doubtful_price_is_refused_at_its_line(prices_of, cells, options, cause):
    with pytest.raises(InputError, match=f":3: .*{cause}"):
        prices_of(cells, **options)


def test_a_workbook_may_show_the_currency_only_in_its_formats(tmp_path):
    book = Workbook()
    for line in (["price"], [1.125], [900]):
        book.active.append(line)
    book.active["A2"].number_format = "#,##0.00\\ [$€-407]"
    book.active["A3"].number_format = '"kr"\\ #,##0_€'
    book.save(tmp_path / "prices.xlsx")
    rows = read_table(tmp_path / "prices.xlsx", ["price"])
    assert read_prices(rows[:1], "price", "currency") == ([1.125], "EUR")
    with pytest.raises(InputError, match="in kr, but an earlier one in EUR"):
        read_prices(rows, "price", "currency")
