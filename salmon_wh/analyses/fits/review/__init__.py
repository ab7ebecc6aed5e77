"""The checks that a biometrician would make of a fit or goal. Each gives notes, whose warnings are its findings."""

from collections.abc import Iterable

from salmon_wh.findings import Finding

# What most often makes a goal wrong comes first: a failed fit, then faults in the data, then what they cannot tell.
TOPICS = (
    *("convergence", "stale input", "influence", "data", "pink lines", "prior", "few years", "contrast"),
    *("density dependence", "extrapolation", "harvest rate", "spawner error", "scale", "trend", "weak profile"),
    *("overfishing", "track record", "autocorrelation", "retrospective", "limits"),
)


def in_order(notes: Iterable[Finding]) -> list[Finding]:
    """Serious findings, then cautions, each by topic; then the other notes as they came."""

    def rank(note: Finding) -> tuple[bool, bool, int]:
        place = TOPICS.index(note.topic) if note.is_warning and note.topic in TOPICS else len(TOPICS)
        return not note.is_warning, not note.is_serious, place

    return sorted(dict.fromkeys(notes), key=rank)
