"""A UDP peer that receives on a thread of its own."""
import socket
import threading


class UdpPeer:
    """A subclass sets up its own state first, since take() may be called at once."""

    def __init__(self, host="127.0.0.1"):
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
        self.socket.bind((host, 0))
        self.port = self.socket.getsockname()[1]
        self.socket.settimeout(0.1)
        self.open = True
        self.thread = threading.Thread(target=self._receive, daemon=True)
        self.thread.start()

    def take(self, datagram, sender):
        raise NotImplementedError

    def close(self):
        self.open = False
        self.thread.join()
        self.socket.close()

    def _receive(self):
        while self.open:
            try:
                datagram, sender = self.socket.recvfrom(65536)
            except TimeoutError:
                continue
            self.take(datagram, sender)
