import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sleepviewer.scoring.events import Event
from sleepviewer.scoring.hypnogram import Hypnogram
from sleepviewer.scoring.stages import Source
from sleepviewer.scoring.statistics import is_arousal, statistics
from tests.reviews import stages_of


def figures(text, **fields):
    return statistics(Hypnogram(stages_of(text), **fields))


def test_rem_latency_runs_from_sleep_onset():
    night = figures("W" * 20 + "2" * 120 + "R" * 10)
    assert (night.sleep_latency_min, night.rem_latency_min) == (10, 60)


def test_waso_includes_the_last_wake_but_the_awakenings_do_not():
    night = figures("WW12WW223W3RWWWW")
    assert (night.trt_min, night.tst_min, night.waso_min, night.awakenings) == (8, 3.5, 3.5, 2)
    assert night.sleep_efficiency_pct == 43.75
    assert night.stage_min == {"W": 4.5, "N1": 0.5, "N2": 1.5, "N3": 1, "R": 0.5, "?": 0}
    assert night.stage_pct["N3"] == pytest.approx(100 * 2 / 7)


def test_only_the_time_between_the_lights_counts():
    night = figures("R2WW22RRWW22", lights_off_s=75, lights_on_s=285)
    assert (night.trt_min, night.tst_min, night.waso_min) == (3.5, 2, 0.75)
    assert (night.sleep_latency_min, night.rem_latency_min, night.awakenings) == (0.75, 1, 0)


def test_lights_off_during_sleep_is_no_latency_rather_than_a_negative_one():
    assert figures("222", lights_off_s=40).sleep_latency_min == 0


def test_unscored_epochs_are_recording_time_and_neither_sleep_nor_wake():
    night = figures("?W2??2W?WR")
    assert (night.trt_min, night.tst_min, night.waso_min, night.stage_min["?"]) == (5, 1.5, 1, 2)
    assert (night.sleep_latency_min, night.rem_latency_min, night.awakenings) == (1, 3.5, 1)


def test_what_a_night_lacks_is_none_and_not_zero():
    assert figures("W222").rem_latency_min is None
    awake = figures("WWWW", events=(Event(5, 3, "Arousal"),))
    assert (awake.tst_min, awake.sleep_efficiency_pct) == (0, 0)
    assert {awake.sleep_latency_min, awake.waso_min, awake.awakenings, awake.arousal_index} == {None}
    assert set(awake.stage_pct.values()) == {None}
    for blank in (figures("???"), figures(""), figures("22", lights_off_s=900)):
        assert (blank.tst_min, blank.sleep_efficiency_pct) == (None, None)


def test_the_arousal_index_counts_each_arousal_between_the_lights_once():
    events = (
        Event(10, 5, "Arousal"),  # before lights off
        Event(100, 8, "Arousal (ASDA)"),
        Event(101, 5, "Arousal resulting from respiratory effort"),
        Event(400, 4, "Micro-éveil"),
        Event(500, 20, "Obstructive apnea"),
    )
    night = figures("WW" + "2" * 60, events=events, lights_off_s=30)
    assert (night.arousals, night.arousal_index) == (2, 4)
    assert figures("2222", events=events[-1:]).arousal_index is None


@pytest.mark.parametrize(
    "label", ["AROUSAL-SPONT", "EEG arousal", "Weckreaktion", "Microdespertar", "微觉醒"]
)
def test_arousals_are_known_in_other_tools_words(label):
    assert is_arousal(label)


@pytest.mark.parametrize("label", ["Artefact", "PLM without arousal", "Autonomic arousal", "Éveil", "Wake"])
def test_other_events_are_no_arousals(label):
    assert not is_arousal(label)


def test_the_reviewed_share_is_of_the_scored_epochs():
    sources = (Source.PREDICTED, Source.CORRECTED, Source.PREDICTED, Source.PREDICTED, None)
    assert figures("W222?", sources=sources).reviewed_pct == 25


@given(st.text("W123R?", max_size=40), st.floats(-50, 1300), st.floats(-50, 1300))
def test_the_stages_add_up_to_the_recording_time(text, off_s, on_s):
    night = figures(text, lights_off_s=off_s, lights_on_s=on_s)
    assert np.isclose(sum(night.stage_min.values()), night.trt_min)
    assert 0 <= (night.sleep_latency_min or 0) + (night.rem_latency_min or 0) <= night.trt_min + 1e-9
