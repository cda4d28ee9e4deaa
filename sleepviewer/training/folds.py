"""Split nights so that no person is on both sides."""

from collections.abc import Sequence

from sleepviewer.training.scored_nights import ScoredNight

Split = tuple[list[ScoredNight], list[ScoredNight]]  # to train on, and held out


def by_subject(nights: Sequence[ScoredNight], n_folds: int) -> list[Split]:
    """Subjects are dealt out in the order of their names. With fewer subjects there are fewer folds."""
    subjects = sorted({night.subject for night in nights})
    held_out = [set(subjects[fold::n_folds]) for fold in range(min(n_folds, len(subjects)))]
    return [
        ([n for n in nights if n.subject not in held], [n for n in nights if n.subject in held])
        for held in held_out
    ]
