"""Whether the robot has stepped off the deck. The plant's surface goes on, so this is where it would fall."""

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel
from sealegs.judging.contacts import Contacts
from sealegs.judging.deck_kinematics import DeckKinematics, sole_on_deck
from sealegs.models.deck.outline import is_inside


@kernel
def is_over_the_edge(outline: Array, kinematics: DeckKinematics, contacts: Contacts) -> bool:
    """Whether a foot bears weight with the middle of its sole outside the outline."""
    for index, foot in enumerate(contacts.feet):
        if foot.load > contacts.totals.bearing:
            x, y, _ = sole_on_deck(kinematics, index)
            if not is_inside(outline, x, 0.0 if kinematics.planar else y):
                return True
    return False
