"""Step from one issue to the next or the one before, and tell where a volume ends."""

from renderer.rules.serials.patterns.numbering import (
    last_numbers_before,
    next_numbers,
    previous_numbers,
)
from renderer.rules.serials.patterns.predictor import Position, Predictor, widened
from renderer.rules.serials.patterns.schedule import IssueDates


def next_position(predictor: Predictor, position: Position) -> Position:
    """The issue after this one."""
    numbers, alternative, slot, whole = position
    cadence, turns = predictor.cadence, None
    if predictor.timeline and slot:
        before = slot
        if cadence.pieces == 1 or numbers[-1][-1] % cadence.pieces == 0:
            slot = predictor.timeline.schedule.after(slot.last)
        if predictor.changes:
            turns = _changes_passed(predictor, slot) != _changes_passed(predictor, before)
    numbers = next_numbers(predictor.levels, numbers, turns)
    if alternative:
        restarts = (
            len(alternative) > 1 and not predictor.alternative[1].highest and len(numbers) > 1
        )
        turned = numbers[0] != position.numbers[0] if restarts else None
        alternative = next_numbers(predictor.alternative, alternative, turned)
    if slot and slot.parts > 1 and cadence.numbers_parts:
        if len(numbers) > 1 or not predictor.changes:
            numbers = widened(numbers, slot.parts)
        alternative = widened(alternative, slot.parts)
    if predictor.timeline and slot and cadence.dates_parts:
        for __ in numbers[-1][1:]:
            slot = slot._replace(last=predictor.timeline.schedule.after(slot.last).last)
    whole = [range(each.stop, each.stop + len(numbers[-1])) for each in whole]
    return Position(numbers, alternative, slot, whole)


def previous_position(
    predictor: Predictor, position: Position, opens_volume: bool = False
) -> Position | None:
    """The issue before, unless the numbers show that there is none in this volume.

    Before an issue that `opens_volume` comes the last of the volume before.
    """
    numbers, alternative, slot, whole = position
    cadence = predictor.cadence
    if predictor.timeline is None or slot is None:
        return None
    if cadence.pieces == 1 or (numbers[-1].start - 1) % cadence.pieces == 0:
        slot = predictor.timeline.schedule.before(slot.first)
    is_lone_volume = len(numbers) == 1 and bool(predictor.changes)
    earlier = (
        numbers
        if is_lone_volume
        else previous_numbers(predictor.levels, numbers, not predictor.changes)
    )
    if opens_volume:
        earlier = last_numbers_before(predictor.levels, numbers)
    if earlier is None or slot is None:
        return None
    alternative = (
        previous_numbers(predictor.alternative, alternative, True) or [] if alternative else []
    )
    if cadence.numbers_parts and slot.parts > 1 and not is_lone_volume:
        earlier = widened(earlier, slot.parts, backwards=True)
        alternative = widened(alternative, slot.parts, backwards=True)
    if cadence.dates_parts:
        for __ in earlier[-1][1:]:
            slot = slot._replace(
                first=(predictor.timeline.schedule.before(slot.first) or slot).first
            )
    whole = [range(each.start - len(earlier[-1]), each.start) for each in whole]
    return Position(earlier, alternative, slot, whole)


def _changes_passed(predictor: Predictor, slot: IssueDates) -> int:
    """How many calendar changes there have ever been. December/January goes by $x12 or $x01."""
    day = slot.first
    if (
        slot.last.year > day.year
        and predictor.levels[-1].combined
        and (12, 1) not in predictor.changes
    ):
        day = slot.last if any(1 in each for each in predictor.levels[-1].combined) else day
    return day.year * len(predictor.changes) + sum(
        (day.month, day.day) >= each for each in predictor.changes
    )


def can_tell_volume(predictor: Predictor) -> bool:
    """Whether the pattern says enough to find where a volume begins and ends."""
    if predictor.timeline is None or any(level.varies for level in predictor.levels[1:]):
        return False
    if not all(level.highest for level in predictor.levels[2:]):
        return False
    if len(predictor.levels) > 1 and predictor.cadence.per_volume:
        return True
    is_placed = (
        predictor.timeline.is_dated
        or len(predictor.timeline.units) > 1
        or predictor.cadence.per_year <= 1
    )
    return is_placed and (len(predictor.levels) < 2 or bool(predictor.changes))


def volume_key(predictor: Predictor, position: Position) -> tuple[int, int]:
    """A value that the issues of one volume share."""
    slot, top = position.slot, position.numbers[0].start if position.numbers else 0
    if predictor.timeline is None or slot is None:
        return top, 0
    if len(predictor.levels) < 2 and not predictor.changes:
        return 0, predictor.timeline.year_of(slot.first)
    by_calendar = predictor.changes and not (
        len(predictor.levels) > 1 and predictor.levels[1].restarts
    )
    return top, _changes_passed(predictor, slot) if by_calendar else 0
