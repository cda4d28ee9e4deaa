from datetime import datetime, time, timedelta

import pytest

from sleepviewer.formats.alignment import align
from sleepviewer.scoring.events import Event
from sleepviewer.scoring.hypnogram import Hypnogram
from tests.reviews import stages_of, text_of

START = datetime(2025, 1, 15, 23, 59, 30)


@pytest.mark.parametrize(
    ("late", "stages", "words", "doubtful"),
    [
        (timedelta(), "W12R", "", False),
        (timedelta(seconds=60), "??W1", "lined up by clock time.", False),
        (timedelta(seconds=-30), "12R?", "1 epoch outside the night left out", False),
        (timedelta(seconds=20), "?W12", "10 s off", False),
        (timedelta(days=-400, seconds=30), "?W12", "is dated 2023", False),
        (timedelta(seconds=90), "???W", "3 epochs outside", True),
        (timedelta(hours=5), "W12R", "do not overlap", True),
    ],
)
def test_clock_time_lines_them_up_and_the_mismatch_is_told(late, stages, words, doubtful):
    aligned = align(Hypnogram(stages_of("W12R"), START + late), 4, START)
    assert (text_of(aligned.hypnogram.stages), aligned.doubtful) == (stages, doubtful)
    assert words in " ".join(aligned.mismatch)
    assert bool(aligned.mismatch) == bool(words)


def test_a_time_without_a_date_is_enough_and_takes_the_marks_along():
    late = Hypnogram(
        stages_of("W1"), start_time=time(0, 0), notes={1: "x"}, events=(Event(5, 1, "A"),), lights_off_s=2
    )
    moved = align(late, 3, START).hypnogram
    assert (text_of(moved.stages), moved.notes, moved.lights_off_s) == ("?W1", {2: "x"}, 32)
    assert moved.events == (Event(35, 1, "A"),)


def test_unscored_padding_is_no_mismatch():
    assert align(Hypnogram(stages_of("W1???")), 2).mismatch == ()
