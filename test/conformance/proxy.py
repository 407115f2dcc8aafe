"""A TCP proxy on loopback that counts what a server sends, and fails as networks do."""

import contextlib
import socket
import threading


class Proxy:
    def __init__(self, server_port):
        self.server_port = server_port
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self.sockets = []
        self.connections = 0
        self.sent = bytearray()
        self.received = 0
        # Each is asked about each piece of data. It returns nothing to pass it on, "drop" to close the connection
        # instead, or "silence" to leave the connection open and never pass anything on again.
        self.on_request = self.on_response = lambda data: None
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        with contextlib.suppress(OSError):
            while True:
                client = self.listener.accept()[0]
                server = socket.create_connection(("127.0.0.1", self.server_port))
                self.sockets += [client, server]
                self.connections += 1
                silenced = threading.Event()
                for ends in ((client, server, self.request), (server, client, self.response)):
                    ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=forward, args=(*ends, silenced), daemon=True).start()

    def request(self, data):
        self.sent += data
        return self.on_request(data)

    def response(self, data):
        self.received += len(data)
        return self.on_response(data)

    def close(self):
        shut_down(self.listener, *self.sockets)
        for each in (self.listener, *self.sockets):
            each.close()


def forward(source, target, inspect, silenced):
    with contextlib.suppress(OSError):
        while (data := source.recv(65536)) and not silenced.is_set():
            fault = inspect(data)
            if fault == "drop":
                break
            if fault == "silence":
                silenced.set()
            else:
                target.sendall(data)
    if not silenced.is_set():
        shut_down(source, target)


def shut_down(*sockets):
    for each in sockets:
        with contextlib.suppress(OSError):
            each.shutdown(socket.SHUT_RDWR)
