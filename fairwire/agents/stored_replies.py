"""A run's replies, kept so that a repeated request does not run the strategy again."""

from fairwire.protocols.messages import Answer, Error

_MOST_REPLIES = 64  # for each sender; nobody repeats a request from more than a few rounds back


class StoredReplies:
    def __init__(self) -> None:
        self._replies: dict[str, dict[int, Answer | Error | None]] = {}

    def knows(self, sender: str, number: int) -> bool:
        return number in self._replies.get(sender, ())

    def reply_to(self, sender: str, number: int) -> Answer | Error | None:
        """None while the strategy is still at work on it."""
        return self._replies[sender][number]

    def expect(self, sender: str, number: int) -> None:
        replies = self._replies.setdefault(sender, {})
        if len(replies) >= _MOST_REPLIES:
            del replies[next(iter(replies))]
        replies[number] = None

    def store(self, sender: str, reply: Answer | Error) -> None:
        if self.knows(sender, reply.id):
            self._replies[sender][reply.id] = reply
