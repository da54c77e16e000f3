"""The model-based test. STOOK_TEST_HISTORIES=500 makes it longer."""

from tests.model.machine import run_histories


def test_the_store_follows_the_model_through_any_history(app):
    run_histories(app)
