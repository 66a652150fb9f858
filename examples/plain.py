"""An honest agent. Its name, valuation and broker come from the environment."""

import fairwire

fairwire.serve()
