"""Draw the curves of review.md: python docs/plot_review.py CAREFUL.json ERRING.json docs/images/review.png"""

import json
import sys
from pathlib import Path

from matplotlib.figure import Figure

BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#555555"


def main(careful_file: str, erring_file: str, picture: str) -> None:
    careful, erring = (json.loads(Path(file).read_text()) for file in (careful_file, erring_file))
    learning, fixed = careful["review"]["learning"], careful["review"]["fixed_queue"]
    nights, slips = careful["n_nights"], f"{erring['review']['slips']:.0%} wrong answers"
    panels = {
        "Kappa of the whole night": [
            ("learning", learning, "kappa", 1, BLUE, "-o"),
            (f"learning, {slips}", erring["review"]["learning"], "kappa", 1, BLUE, "--"),
            ("fixed queue", fixed, "kappa", 1, ORANGE, "-s"),
            (f"fixed queue, {slips}", erring["review"]["fixed_queue"], "kappa", 1, ORANGE, ":"),
        ],
        "Kappa of the epochs never shown": [
            ("learning", learning, "never_shown_kappa", 1, BLUE, "-o"),
            ("the same epochs before learning", learning, "never_shown_kappa_before", 1, GREY, "--"),
            ("fixed queue", fixed, "never_shown_kappa", 1, ORANGE, "-s"),
        ],
        "Errors left in a night, on average": [
            ("estimated", learning, "errors_estimated", nights, BLUE, "-o"),
            ("in truth", learning, "errors_left", nights, GREY, "--"),
        ],
    }
    figure = Figure(figsize=(12, 4), layout="constrained")
    for axes, (title, curves) in zip(figure.subplots(1, len(panels)), panels.items(), strict=True):
        for name, points, key, divisor, colour, style in curves:
            x, y = [100 * point["share"] for point in points], [point[key] / divisor for point in points]
            axes.plot(x, y, style, color=colour, label=name, markersize=4)
        axes.set(title=title, xlabel="epochs answered, %")
        axes.grid(alpha=0.3)
        axes.legend(fontsize=8)
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main(*sys.argv[1:])
