from stook.views.problems import list_problems
from tests.support.records import CC0, edm


def test_errors_come_first_on_pages_of_any_size(app):
    app.load({name: edm(name, " Padded ", rights="" if name in "bd" else CC0) for name in "abcd"})
    whole = list(list_problems(app, "s"))
    assert [one["severity"] == "error" for one in whole] == [True] * 2 + [False] * (len(whole) - 2)
    assert len(whole) > 5
    for limit in (1, 3):
        for offset in range(len(whole) + 1):
            assert list(list_problems(app, "s", limit=limit, offset=offset)) == whole[offset : offset + limit]
