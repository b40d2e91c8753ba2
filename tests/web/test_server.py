"""The routes of `museplan serve`."""

import json

import pytest

from tests.web.served import PICTURE, get, post


def post_tour(address, body, content_type="application/json"):
    return post(address, "/api/tour", body, content_type)


def test_it_listens_on_loopback(address):
    assert address.startswith("127.0.0.1:")


def test_it_answers_only_to_its_own_name(address):
    assert get(address, "/api/museum", Host="localhost").status == 200
    assert get(address, "/api/museum", Host="other.test").status == 400


def test_the_museum_is_described(address):
    museum = get(address, "/api/museum").json
    assert (museum["name"], museum["rooms"], museum["artworks"]) == ("The Harbour Museum", 13, 24)


def test_search_ignores_case_and_accents(address):
    works = get(address, "/api/works?q=CAFE+self").json
    assert [work["id"] for work in works] == ["19"]


def test_search_gives_the_twenty_most_popular_works(address):
    works = get(address, "/api/works").json
    assert len(works) == 20
    assert works[0]["title"] == "Storm over the Breakwater"


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        pytest.param("{", 400, "not valid JSON", id="syntax"),
        pytest.param('{"minutes": -1}', 400, "minutes", id="range"),
        pytest.param(r'{"minutes": "\ud800"}', 400, "not valid Unicode", id="surrogate"),
        pytest.param('{"must_see": ["portrait"]}', 400, "could be any of", id="ambiguous"),
        pytest.param(json.dumps({"skip": ["1"] * 101}), 400, "at most 100", id="many names"),
        pytest.param(json.dumps({"likes": ["a"] * 11}), 400, "10 likes", id="many likes"),
        pytest.param(" " * 20_000, 413, "larger than", id="large"),
    ],
)
def test_a_bad_request_gets_its_cause(address, body, status, cause):
    reply = post_tour(address, body)
    assert reply.status == status
    assert cause in reply.json["error"]


def test_a_visitor_must_be_sent_as_json(address):
    assert post_tour(address, "{}", content_type="text/plain").status == 415


def test_an_impossible_visit_is_an_answer_and_no_error(address):
    reply = post_tour(address, '{"minutes": 1, "must_see": "24"}')
    assert reply.status == 200
    assert (reply.json["status"], reply.json["html"]) == ("unsolvable", None)
    assert "allow more time" in reply.json["message"]


def test_the_ids_of_seen_works_do_not_count_as_names(address):
    reply = post_tour(address, json.dumps({"minutes": 5, "seen": ["7"] * 101}))
    assert reply.json["artworks"]


def test_a_tour_that_was_just_planned_comes_back_with_its_proof(address):
    tour = post_tour(address, '{"minutes": 9}').json
    body = json.dumps({"visitor": {"minutes": 9}, "code": tour["code"]})
    assert tour["status"] == "optimal"
    assert post(address, "/api/replay", body).json == tour


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('{"visitor": {}}', "the keys 'visitor' and 'code'"),
        ('{"visitor": {}, "code": "1-0"}', "is the link complete?"),
        ('{"visitor": {}, "code": "1-00000000-r1rs"}', "the museum has changed"),
    ],
)
def test_a_bad_replay_gets_its_cause(address, body, cause):
    reply = post(address, "/api/replay", body)
    assert reply.status == 400
    assert cause in reply.json["error"]


def test_only_a_works_image_file_is_served(address):
    reply = get(address, "/api/image?work=14")
    assert (reply.headers["Content-Type"], reply.body) == ("image/gif", PICTURE)
    assert get(address, "/api/image?work=15").status == 404
    assert get(address, "/api/image?work=rooms.csv").status == 404
