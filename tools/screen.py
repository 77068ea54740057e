"""muc in a pseudo-terminal: typing at it, timing its answers, and drawing its screen. It needs pyte and pillow."""

import fcntl
import os
import select
import struct
import subprocess
import termios
import time
from collections.abc import Callable

import pyte
from PIL import Image, ImageDraw, ImageFont

CELL = (9, 18)
INK, PAPER = "#d8dadc", "#16191d"
BRAILLE_DOTS = {0x01: (0, 0), 0x02: (0, 1), 0x04: (0, 2), 0x40: (0, 3), 0x08: (1, 0), 0x10: (1, 1), 0x20: (1, 2), 0x80: (1, 3)}
FRAME_END = b"\x1b[?25l"  # every frame ends by hiding the cursor


class Screen:
    def __init__(self, command: list[str], columns: int, rows: int, folder: str | None = None) -> None:
        self.terminal, theirs = os.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))
        self.cells = pyte.Screen(columns, rows)
        self.parser = pyte.ByteStream(self.cells)
        self.process = subprocess.Popen(
            command,
            stdin=theirs,
            stdout=theirs,
            stderr=theirs,
            cwd=folder,
            env={**os.environ, "TERM": "xterm-256color", "NO_COLOR": ""},
            start_new_session=True,
        )
        os.close(theirs)

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self.terminal)

    def read(self, seconds: float) -> bytes:
        return os.read(self.terminal, 1 << 18) if select.select([self.terminal], [], [], max(seconds, 0))[0] else b""

    def watch(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while data := self.read(end - time.monotonic()):
            self.parser.feed(data)
            if time.monotonic() > end and data.endswith(FRAME_END):
                break

    def until(self, holds: Callable[[str], bool]) -> None:
        deadline = time.monotonic() + 120
        while not holds("\n".join(self.cells.display)):
            if time.monotonic() > deadline:
                raise TimeoutError("\n".join(self.cells.display))
            self.watch(0.05)

    def press(self, keys: str) -> float:
        """Returns the seconds until the next frame was complete."""
        self.watch(0)
        began, data = time.monotonic(), b""
        os.write(self.terminal, keys.encode())
        while FRAME_END not in data and time.monotonic() < began + 10:
            data += self.read(1)
        seconds = time.monotonic() - began
        self.parser.feed(data)
        return seconds

    def picture(self) -> Image.Image:
        fonts = {bold: ImageFont.truetype(f"DejaVuSansMono{'-Bold' * bold}.ttf", 15) for bold in (False, True)}
        image = Image.new("RGB", (self.cells.columns * CELL[0], self.cells.lines * CELL[1]), PAPER)
        canvas = ImageDraw.Draw(image)
        for row, line in self.cells.buffer.items():
            for column, cell in line.items():
                x, y, ink = column * CELL[0], row * CELL[1], INK if cell.fg == "default" else f"#{cell.fg}"
                if cell.reverse:
                    canvas.rectangle((x, y, x + CELL[0] - 1, y + CELL[1] - 1), ink)
                    ink = PAPER
                pattern = ord(cell.data[:1] or " ") - 0x2800
                if 0 <= pattern < 0x100:
                    for across, down in (place for bit, place in BRAILLE_DOTS.items() if pattern & bit):
                        left, top = x + round(4.4 * across), y + round(4.5 * down)
                        canvas.rectangle((left + 1, top + 1, left + 3, top + 3), ink)
                elif cell.data != " ":
                    canvas.text((x, y), cell.data, ink, fonts[cell.bold])
        return image
