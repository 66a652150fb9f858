"""The wire messages, and one coordinator per procedure. Pure: no MQTT and no clock."""
