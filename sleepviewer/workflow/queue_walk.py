"""Step through the review queue, and back the way one came."""

from sleepviewer.scoring.review import Review
from sleepviewer.staging.queue import review_order


class QueueWalk:
    def __init__(self, review: Review) -> None:
        self._review = review
        self._trail: list[int] = []

    def upcoming(self, here: int) -> list[int]:
        """The queue without the epochs that were passed over; those come last."""
        passed = {*self._trail}
        order = [e for e in review_order(self._review.estimate, self._review.answers).tolist() if e != here]
        return [e for e in order if e not in passed] + [e for e in order if e in passed]

    def forward(self, here: int) -> int | None:
        upcoming = self.upcoming(here)
        if not upcoming:
            return None
        if upcoming[0] in self._trail:
            self._trail.clear()  # a second round
        self._trail.append(here)
        return upcoming[0]

    def back(self) -> int | None:
        return self._trail.pop() if self._trail else None
