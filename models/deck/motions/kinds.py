"""The kinds of motion that a scenario may give one axis of the deck."""

from typing import Annotated

from pydantic import Field

from sealegs.models.deck.motions.jonswap import JonswapTable
from sealegs.models.deck.motions.profile import Profile
from sealegs.models.deck.motions.recording import Recording
from sealegs.models.deck.motions.sines import Sine, Still, SumOfSines

AxisMotion = Annotated[
    Still | Sine | SumOfSines | JonswapTable | Profile | Recording, Field(discriminator="kind")
]
