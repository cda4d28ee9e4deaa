import numpy as np
from sklearn.metrics import accuracy_score
from sklearn.utils.extmath import weighted_mode

from sleepviewer.scoring.consensus import consensus
from sleepviewer.scoring.hypnogram import Hypnogram
from sleepviewer.scoring.stages import Source
from tests.reviews import stages_of, text_of


def of(*texts):
    return consensus([Hypnogram(stages_of(text)) for text in texts])


def test_the_majority_wins_and_unscored_epochs_do_not_vote():
    assert text_of(of("W12??", "W223?", "121??").hypnogram.stages) == "W223?"


def test_a_tie_goes_to_the_scorer_who_agrees_best_with_the_others():
    result = of("1W22", "2W23", "3W13")
    assert text_of(result.hypnogram.stages) == "2W23"
    assert result.tied.tolist() == [True, False, False, False]


def test_one_model_does_not_outvote_the_person_who_corrected_it():
    untouched = Hypnogram(stages_of("22"), sources=(Source.PREDICTED,) * 2)
    corrected = Hypnogram(stages_of("32"), sources=(Source.CORRECTED, Source.PREDICTED))
    result = consensus([untouched, untouched, corrected]).hypnogram
    assert text_of(result.stages) == "32"
    assert result.reviewed.tolist() == [True, False]


def test_the_consensus_of_five_real_scorers_is_scikit_learns_weighted_vote(data):
    ties = 0
    with np.load(data / "five-scorers.npz") as nights:
        for votes in (nights[name] for name in nights):
            voted = votes >= 0
            merit = []
            for own in range(5):
                others = np.delete(votes, own, axis=0)
                both = voted[own] & (others >= 0)
                merit.append(accuracy_score(np.broadcast_to(votes[own], others.shape)[both], others[both]))
            # A bonus too small to outweigh a vote, and larger than those of all weaker scorers together.
            rank = np.argsort(np.argsort(-np.array(merit), kind="stable"))
            expected, _ = weighted_mode(votes, voted * (1 + 0.1 ** (rank[:, None] + 1)))
            result = consensus([Hypnogram(row) for row in votes])
            scored = voted.any(axis=0)
            assert (result.hypnogram.stages[scored] == expected[0][scored]).all()
            assert (result.hypnogram.stages[~scored] == -1).all()
            ties += result.tied.sum()
    assert ties > 1000
