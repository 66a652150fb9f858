"""The embedded broker: MQTT 3.1.1 with no passwords, for one machine or a trusted network."""
