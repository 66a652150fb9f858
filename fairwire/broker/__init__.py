"""The only package that knows MQTT: addresses, topics, links and the embedded broker."""
