"""Tell what a channel records from its label, in the languages that labs use."""

import re
from collections.abc import Sequence
from unicodedata import normalize

from sleepviewer.recording.electrodes import electrodes, plain
from sleepviewer.recording.model import ChannelType

MIN_EEG_RATE_HZ = 20

# Patterns are searched in a label's words: "LLeg_EMG2" is "l leg emg 2". The first match wins, so what
# is derived from a sensor comes before the sensor, and a body part before the prefix "EEG" or "EMG".
_RULES = [
    (
        ChannelType.OTHER,
        r"\bimp|imp$|imped|ohm|widerst|induct(ance)?\b(?! ?pleth)|qualit|\bstat(us)?\b|\bsqi\b|batt"
        r"|rate\b|freq|\bbpm\b|\b(hr|hrv|pr|rr|rri|ibi|hf)\b|interval|phase|limitation|flatten|leak|tidal"
        r"|snor|schnarch|ronfl|ronq|russ[ao]|snurk|храп|\bmic(ro)?\b|microph|sound|audio|co 2|capno"
        r"|pleth(?!.*(tho|abd|chest))|\bppg|puls(?!.*(sp|sa) ?o 2)|\b(ir|red)\b|gyr|magnet|\bpos(\b|i|tur)"
        r"|\blage\b|marker|trigger|\bevent|stag(e|ing)|hypno|\ba eeg\b|alpha|delta|theta|sigma|beta"
        r"|\boff(set)?$",
    ),
    (
        ChannelType.SPO2,
        r"\bs ?[ap] ?[o0] ?2|\bsat(\b|ur|o\b|s\b)|sattig|\bo ?sat|\bo 2 sat|oxim|oxyge|sauerst",
    ),
    (
        ChannelType.LEG_EMG,
        r"leg(s|[lr])?\b|\bleg|tib|\b[lr] ?at\b|\b(ta|at) ?[lr]\b|\b[lr] ?ta\b|\bplm|jamb|bein|pierna"
        r"|gamba|perna|been\b|\bben\b|\bnog[ai]\b|ног|gastroc|\blimb|\bfoot|\bcalf|腿|下肢|^[ds]x [12]\b",
    ),
    # Other muscles must not be taken for the chin.
    (
        ChannelType.OTHER,
        r"\b[lr]?arms?\b|forearm|\bbras\b|brazo|bracci|delto|flex|extens|\bf ?ds\b|bicep|masset|temporalis"
        r"|brux|\bhand|\bneck|\bscm\b|intercos|diaph|\bemg ?di\b|emg.*(abd|thor|aux)",
    ),
    (
        ChannelType.CHIN_EMG,
        r"\b(emg|[lrc])?chin|\b(emg)?ment(al|o|\b)|\bsubm|kinn|\bkin\b|queixo|barbilla|milo|mylo"
        r"|mandib|\bjaw|подбор|颏",
    ),
    (ChannelType.ECG, r"e[ck]g|экг|心电|心電|cardio|^(lead )?(i{2,3}|ml ?ii|a ?v ?[rlf])$"),
    (
        ChannelType.EOG,
        r"eog|eye|\b[lr]oc\b|\bauge|\boeil|\byeux|\bojo|occhi|\bolho|\boog|ocul|эог|眼|\bpg [12]\b",
    ),
    (ChannelType.CHIN_EMG, r"emg|эмг|肌电|筋電"),
    (
        ChannelType.RESP,
        r"resp|flow|flu(x|ss|jo)|debit|\bair|breath|\batem|atmung|\badem|nas(al|e|\b)|\bnaf\b|can+ul|\bcan\b"
        r"|\bther(m(?!om)|\b)|termis|\bptaf|\bth?or(a|\b)|\bthx?o?\b|chest|\babd|\brib ?cage|brust|bauch"
        r"|\bbuik|\bborst|addom|effort|\brip\b|\bsum(me)?\b|\bbelt|sangle|pneumo|oesoph|esoph|дых"
        r"|luft|поток|呼吸",
    ),
    (
        ChannelType.ACCELEROMETER,
        r"\bacc(\b|el|[xyz]\b)|\bacel|beschl|gravit|\b[xyz] ax|\baxis [xyz]|^[adg]? ?[xyz]$|\bimu [1-3xyz]\b",
    ),
    (ChannelType.EEG, r"eeg|ээг|脑电|脳波"),
]
_COMPILED = [(kind, re.compile(pattern)) for kind, pattern in _RULES]
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])")
_NUMBERED_CHIN = re.compile(r"[12f](-[12f])?")  # Nox calls its three chin inputs 1, 2 and F
_HEADBAND = re.compile(r"(hb|headband|ear) ?(\d+|l|r|left|right)")


def channel_type(label: str, unit: str = "", rate: float | None = None) -> ChannelType:
    """The type of one channel. Unit and rate only rule out what the label would suggest."""
    if re.search("ohm|ω", plain(unit)):
        return ChannelType.OTHER
    kind = _by_label(label)
    if kind is ChannelType.EEG and rate is not None and rate < MIN_EEG_RATE_HZ:
        return ChannelType.OTHER
    return kind


def channel_types(labels: Sequence[str], units: Sequence[str], rates: Sequence[float]) -> list[ChannelType]:
    """The types of a file's channels, where a numbered series changes what a short label means."""
    kinds = [channel_type(*channel) for channel in zip(labels, units, rates, strict=True)]
    names = [plain(label) for label in labels]
    if not {"f", "1-f", "2-f", "1-2"} & set(names):  # plain channel numbers
        kinds = [ChannelType.OTHER if n.isdigit() else k for n, k in zip(names, kinds, strict=True)]
    if {"e3", "e4", "e5"} <= set(names):  # a dense net, in which E1 and E2 are not the eyes
        kinds = [
            ChannelType.EEG if re.fullmatch(r"e\d+", n) else k for n, k in zip(names, kinds, strict=True)
        ]
    return kinds


def is_recognised(label: str) -> bool:
    """Whether a label says anything of what was recorded, be it only that it is of no type of ours."""
    return not label.isdigit() and (_by_rule(label) is not None or _by_label(label) is not ChannelType.OTHER)


def label_words(label: str) -> str:
    """A label's words and numbers, in lower case and one space apart."""
    return " ".join(re.findall(r"[^\W_]+", plain(_WORD_BREAK.sub(" ", normalize("NFKC", label)))))


def _by_rule(label: str) -> ChannelType | None:
    # Breaks at capitals find "LeftLeg", and no breaks find "eEg".
    words, unbroken = label_words(label), label_words(label.lower())
    return next((kind for kind, rule in _COMPILED if rule.search(words) or rule.search(unbroken)), None)


def _by_label(label: str) -> ChannelType:
    if label.startswith("POL $"):  # Nihon Kohden's bookkeeping channels carry electrode names
        return ChannelType.OTHER
    kind = _by_rule(label)
    if kind not in (None, ChannelType.EEG):
        return kind
    if sites := electrodes(label):
        return ChannelType.EOG if {"e1", "e2"} & set(sites) else ChannelType.EEG
    if kind or _HEADBAND.fullmatch(label_words(label)):
        return ChannelType.EEG
    return ChannelType.CHIN_EMG if _NUMBERED_CHIN.fullmatch(plain(label).strip()) else ChannelType.OTHER
