import pytest

from sleepviewer.errors import SleepviewerError
from sleepviewer.scoring.events import Event
from sleepviewer.scoring.review import Review
from sleepviewer.scoring.stages import Stage
from tests.reviews import prediction_of, stages_of, text_of


@pytest.fixture
def review():
    review = Review(4)
    review.estimate = prediction_of(stages_of("W122")).probabilities
    return review


def test_a_model_changes_only_predicted_epochs(review):
    review.confirm(0)
    review.score(1, Stage.N2)
    review.estimate = prediction_of(stages_of("RRRR")).probabilities
    assert text_of(review.stages) == "W2RR"


def test_a_prediction_is_never_an_answer(review):
    review.confirm(2)
    assert text_of(review.answers) == "??2?"


def test_confirming_a_correction_leaves_it_a_correction(review):
    review.score(0, Stage.N3)
    review.confirm(0)
    assert review.source(0) == "corrected"


def test_a_new_edit_ends_redo(review):
    review.score(0, Stage.N3)
    review.undo()
    review.score(1, Stage.N3)
    assert review.redo() is None


def test_events_and_notes_are_undone_like_stages(review):
    key = review.put_event(Event(31, 4, "Arousal"))
    review.set_note(1, "snoring")
    review.remove_event(key)
    review.undo()
    review.undo()
    assert (review.events, review.notes) == ({key: Event(31, 4, "Arousal")}, {})


def test_a_signed_off_night_is_frozen_until_reopened(review):
    review.score(0, Stage.N3)
    review.sign_off()
    for change in (lambda: review.score(1, Stage.R), review.undo, lambda: review.set_lights("off", 0)):
        with pytest.raises(SleepviewerError, match="signed off"):
            change()
    review.reopen()
    review.undo()
    assert text_of(review.stages) == "W122"


@pytest.mark.parametrize("epoch", [-1, 4])
def test_an_epoch_outside_the_night_is_refused(review, epoch):
    with pytest.raises(SleepviewerError, match="only 4"):
        review.score(epoch, Stage.W)
