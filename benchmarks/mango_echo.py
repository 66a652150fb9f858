"""The peer: mango-agents' echo between two processes, with its defaults.

`python -m benchmarks.mango_echo PORT` echoes; with a COUNT too, it asks, and prints the rate.
"""

import asyncio
import sys
import time
from typing import Any

import mango

PAYLOAD = {"type": "mark", "piece": [[0.0, 1.0]], "share": 0.5}


class Echo(mango.Agent):
    def handle_message(self, content: Any, meta: dict[str, Any]) -> None:
        self.schedule_instant_message(content, mango.AgentAddress("mango/asker", "asker"))


class Asker(mango.Agent):
    reply: "asyncio.Future[None]"

    def handle_message(self, content: Any, meta: dict[str, Any]) -> None:
        self.reply.set_result(None)

    async def ask(self, count: int) -> float:
        began = time.perf_counter()
        for _ in range(count):
            self.reply = asyncio.get_running_loop().create_future()
            await self.send_message(PAYLOAD, mango.AgentAddress("mango/echo", "echo"))
            await self.reply
        return count / (time.perf_counter() - began)


async def main(port: int, count: int = 0) -> None:
    name = "asker" if count else "echo"
    container = mango.create_mqtt_container(("127.0.0.1", port), name, inbox_topic=f"mango/{name}")
    agent = container.register(Asker() if count else Echo(), name)
    async with mango.activate(container), asyncio.timeout(600):
        print("ready", file=sys.stderr, flush=True)
        if count:
            await agent.ask(100)
            print(await agent.ask(count))
        else:
            await asyncio.Event().wait()


if __name__ == "__main__":
    asyncio.run(main(*map(int, sys.argv[1:])))
