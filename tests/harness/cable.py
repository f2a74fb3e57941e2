"""A TCP link between two of a test's own programs, which the test can spoil."""
import asyncio
import threading
import time

from . import free_port


class Cable:
    """`state` is `whole`, `cut` (connections are reset) or `silent` (nothing passes or closes).

    `delay` is in seconds, each way. `target` is an address, or the path of a socket.
    """

    def __init__(self, target):
        self.target, port = str(target), free_port()
        self.address = f"127.0.0.1:{port}"
        self.state, self.delay = "whole", 0
        self.loop = asyncio.new_event_loop()
        self.server = self.loop.run_until_complete(
            asyncio.start_server(self._connect, "127.0.0.1", port))
        self.thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self.thread.start()

    def close(self):
        self.state = "cut"
        self.loop.call_soon_threadsafe(self.server.close)
        self.loop.call_soon_threadsafe(self.loop.call_later, 0.1, self.loop.stop)
        self.thread.join()

    async def _connect(self, near_reader, near):
        try:
            far_reader, far = await (asyncio.open_unix_connection(self.target) if "/" in self.target
                                     else asyncio.open_connection(*self.target.split(":")))
        except OSError:
            return near.close()
        copies = [asyncio.create_task(self._copy(near_reader, far)),
                  asyncio.create_task(self._copy(far_reader, near))]
        while self.state != "cut" and not any(copy.done() for copy in copies):
            await asyncio.sleep(0.01)
        for each in copies:
            each.cancel()
        near.transport.abort()
        far.transport.abort()

    async def _copy(self, reader, writer):
        on_the_way = asyncio.Queue()

        async def read():
            data = True
            while data:
                try:
                    data = await reader.read(1 << 16)
                except OSError:
                    data = b""
                on_the_way.put_nowait((time.monotonic() + self.delay, data))

        reading = asyncio.create_task(read())
        try:
            while True:
                due, data = await on_the_way.get()
                await asyncio.sleep(due - time.monotonic())
                while self.state != "whole":
                    await asyncio.sleep(0.01)
                if not data or writer.is_closing():
                    return
                writer.write(data)
        finally:
            reading.cancel()
