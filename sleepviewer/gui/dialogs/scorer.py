from sleepviewer.errors import SleepviewerError
from sleepviewer.gui.desk import Desk
from sleepviewer.gui.dialogs.question import Question
from sleepviewer.workflow.saved_review import default_scorer


def show_scorer(desk: Desk) -> None:
    prompt = "Who is scoring? Each scorer has their own review of a night."
    known = desk.library.reviews.scorers(desk.recording.identity) if desk.night else []
    if known:
        prompt += f"\nThis night has been scored by: {', '.join(known)}."

    def change(name: str) -> None:
        if not name:
            raise SleepviewerError("Type a name.")
        name = next((other for other in known if other.casefold() == name.casefold()), name)
        if desk.night:
            desk.open(desk.recording, name)
        desk.settings.set("scorer", name)

    Question(
        desk.window, "Scorer", prompt, change, desk.review.scorer if desk.night else default_scorer()
    ).open()
