"""Which works a like or a dislike matches."""

from dataclasses import replace

import pytest

from museplan.families.museum.visitor.personal_visit import personalise
from museplan.families.museum.visitor.preferences import parse_preference
from museplan.touring import Visitor
from tests.museum.museums import EXAMPLE, artwork


def offered(**fields):
    """The works that a tour of the example may include, by the museum's ids."""
    # With given utilities, only the likes change what a work is worth.
    works = {name: work._replace(utility=1) for name, work in EXAMPLE.artworks.items()}
    problem = personalise(replace(EXAMPLE, artworks=works), Visitor(**fields))
    return {problem.ids[work.name]: work for work in problem.visit.works}


@pytest.mark.parametrize(
    ("preference", "matching"),
    [
        ("CAFE", {"19"}),
        ("dolphin", {"2"}),
        ("dolph", set()),
        ("artist: quarry", {"7", "8", "9"}),
        ("period: -450..-200", {"1", "2"}),
        ("material: oak", {"4", "6"}),
        ("classification: maps", {"10", "11"}),
        ("artist: map", set()),
    ],
)
def test_likes_and_dislikes_match_words_columns_and_periods(preference, matching):
    plain = offered()
    liked = offered(likes=preference)
    raised = {work for work in plain if liked[work].utility > plain[work].utility}
    left_out = plain.keys() - offered(dislikes=preference).keys()
    assert raised == matching
    assert left_out == matching


def matches(preference, title="", artist="", **attributes):
    work = artwork("w", "hall")._replace(title=title, artist=artist, attributes=attributes)
    return parse_preference(preference, replace(EXAMPLE, artworks={"w": work})).matches(work)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("painting", "Paintings"),
        ("gallery", "galleries"),
        ("landscape", "landscapes"),
        ("sketch", "sketches"),
        ("tableau", "tableaux"),
        ("cheval", "chevaux"),
        ("still life", "still-lifes"),
        ("woman", "women"),
        ("nature morte", "natures mortes"),
        ("نقاشی\u200cها", "نقاشیها"),
    ],
)
def test_singular_and_plural_and_other_spellings_match_both_ways(one, other):
    assert matches(one, title=other)
    assert matches(other, title=one)


@pytest.mark.parametrize(
    ("preference", "title", "is_match"),
    [
        ("神奈川", "神奈川沖浪裏", True),
        ("浪", "神奈川沖浪裏", True),
        ("ทะเล", "เรือในทะเล", True),
        ("고양이", "고양이와 참새", True),
        ("vase", "青花vase", True),
        ("バラ", "ハラの絵", False),
        ("川神", "神奈川沖浪裏", False),
        ("art", "Portrait of Martin", False),
        ("capes", "A Cap", False),
        ("painter", "Painting", False),
        ("?", "Jug", False),
    ],
)
def test_only_text_without_spaces_matches_inside_a_word(preference, title, is_match):
    assert matches(preference, title) == is_match


def test_aliases_count_as_titles_and_images_do_not_count():
    assert matches("ewer", aliases="Pot; Ewer")
    assert matches("title: ewer", aliases="Pot; Ewer")
    assert not matches("portraits", image="portraits/jug.png")


def test_an_artist_matches_with_the_given_name_first():
    assert matches("Johannes Vermeer", artist="Vermeer, Johannes; Netherlands")


def test_a_phrase_does_not_run_on_into_the_next_cell():
    assert not matches("blue clay", colour="blue", material="clay")


def test_a_column_with_accents_can_be_named():
    assert matches("Matériau: bois", matériau="bois")
