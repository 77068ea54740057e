#!/usr/bin/env python3
"""Records the README's animation, assets/run.gif. It needs pyte, pillow and the DejaVu fonts."""

from common import ROOT, program
from PIL import Image
from screen import Screen


def main() -> None:
    screen = Screen([program(), "iberia", "--paused", "--time-limit", "4"], 120, 36)
    frames: list[tuple[Image.Image, int]] = []

    def show(keys: str, milliseconds: int, awaited: str = "") -> None:
        screen.press(keys)
        screen.watch(0.1)
        screen.until(lambda text: awaited in text)
        frames.append((screen.picture(), milliseconds))

    screen.until(lambda text: "First design" in text)
    show("]]]", 2500)
    for step in range(16):
        show("]", 1200 if step < 2 else 300)
    for _ in range(6):
        show("]", 300)
    show(">", 2500, "done")
    show("5", 2000)
    show("6", 2500, "lose traffic")
    show("r", 1500)
    screen.press("\r")
    show("7", 3500, "done ·")
    screen.close()
    pictures, times = zip(*frames)
    sheet = Image.new("RGB", (pictures[0].width, 3 * pictures[0].height))
    for place, frame in enumerate((0, -3, -1)):
        sheet.paste(pictures[frame], (0, place * pictures[0].height))
    palette = sheet.quantize(96, Image.Quantize.MAXCOVERAGE)
    first, *rest = (picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures)
    first.save(ROOT / "assets/run.gif", save_all=True, append_images=rest, duration=times, loop=0, optimize=True)


if __name__ == "__main__":
    main()
