"""What Windows does differently, simulated from its documentation."""

import builtins
import errno
import io
import os
import socket
import tempfile
from pathlib import Path
from types import SimpleNamespace


def _denied(path):
    return PermissionError(errno.EACCES, "Access is denied", os.fspath(path))


def hold_open(monkeypatch, file):
    """As Excel does: the file can be read, but neither replaced nor renamed."""

    def refusing(move):
        def moved(source, target, **keys):
            if file in (Path(source), Path(target)):
                raise _denied(source)
            return move(source, target, **keys)

        return moved

    monkeypatch.setattr(os, "replace", refusing(os.replace))
    monkeypatch.setattr(os, "rename", refusing(os.rename))
    monkeypatch.setattr("time.sleep", lambda _: None)


def deny_writing(monkeypatch, folder):
    """An access list, which `os.access` does not see. Trying again and again fails the test."""
    refusals = []

    def refusing(call, writes):
        def called(path, *arguments, **keys):
            inside = not isinstance(path, int) and folder in Path(os.fsdecode(path)).parents
            if inside and writes(path, *arguments, **keys):
                refusals.append(path)
                assert len(refusals) < 200, "it spins on a folder that cannot be written"
                raise _denied(path)
            return call(path, *arguments, **keys)

        return called

    def by_flags(_path, flags, *_, **__):
        return flags & (os.O_WRONLY | os.O_RDWR)

    def by_mode(_path, mode="r", *_, **__):
        return set(mode) & set("wxa+")

    monkeypatch.setattr(os, "open", refusing(os.open, by_flags))
    monkeypatch.setattr(os, "mkdir", refusing(os.mkdir, lambda x, *_, **__: not Path(x).exists()))
    monkeypatch.setattr(io, "open", refusing(io.open, by_mode))
    monkeypatch.setattr(builtins, "open", io.open)
    monkeypatch.setattr(tempfile, "_os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(tempfile, "_O_TMPFILE_WORKS", False, raising=False)


def share_ports(monkeypatch):
    """SO_REUSEADDR lets two servers listen on one port, as SO_REUSEPORT does on Linux."""
    exclusive = -5

    class Socket(socket.socket):
        alone = False

        def setsockopt(self, level, option, value):
            if (level, option) == (socket.SOL_SOCKET, exclusive):
                self.alone = True
            elif (level, option) != (socket.SOL_SOCKET, socket.SO_REUSEADDR):
                super().setsockopt(level, option, value)
            elif self.alone:
                raise OSError(errno.EINVAL, "An invalid argument was supplied")
            else:
                super().setsockopt(level, socket.SO_REUSEPORT, value)

    monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", exclusive, raising=False)
    monkeypatch.setattr(socket, "socket", Socket)
