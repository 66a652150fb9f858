"""Every use of a private part of amqtt. A test says so if an upgrade has moved one."""

from amqtt.broker import Broker
from amqtt.session import Session


class MendedBroker(Broker):  # type: ignore[misc]
    async def _publish_retained_messages_for_subscription(
        self, subscription: tuple[str, int], session: Session
    ) -> None:
        # amqtt 0.12 sends a new client what is retained for everyone else's filters. While it waits
        # for that, another client's subscription breaks its loop, and the new client is dropped.
        if any(each is session for each, _ in self.subscriptions.get(subscription[0], ())):
            await super()._publish_retained_messages_for_subscription(subscription, session)
