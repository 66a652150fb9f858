"""Where a party looks for its broker, and for how long. `--help` imports this, so it is light."""

DEFAULT_URL = "mqtt://127.0.0.1:1883"
PATIENCE = 60.0  # seconds that a party who is started by hand waits for the broker
