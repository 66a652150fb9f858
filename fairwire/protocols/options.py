"""The options that every procedure takes. A procedure with more declares a subclass."""

from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

Seconds = Annotated[float, Field(gt=0, le=1e7)]


def _switch(value: object) -> object:
    return ("full" if value else "off") if isinstance(value, bool) else value


class Options(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, allow_inf_nan=False)

    timeout: Seconds = Field(10.0, description="Seconds that a player has for one answer")
    wait: Seconds | None = Field(
        None, description="Seconds to wait for players to join; by default, as long as it takes"
    )
    reconnect: Seconds = Field(30.0, description="Seconds to wait for a lost broker to come back")
    on_fault: Literal["stand-in", "abort"] = Field(
        "stand-in", description="What follows when a player is silent or breaks the rules"
    )
    audit: Annotated[Literal["auto", "full", "own", "off"], BeforeValidator(_switch)] = Field(
        "auto",
        description="Which shares each player is asked to value at the end. "
        "`auto` means `full` for up to 64 players, and `own` for more",
    )
    seed: int = Field(0, ge=-(2**53), le=2**53, description="Fixes every random choice")

    def check_for(self, players: int) -> None:
        """Raise InputError if these options do not suit that many players."""
