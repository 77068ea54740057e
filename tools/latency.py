#!/usr/bin/env python3
"""Times how long the screen takes to answer each key, at 200×55. usage: latency.py NETWORK [FLAG...]

It needs pyte and pillow. A key is timed from being sent until the end of the next frame.
"""

import statistics
import sys
import tempfile
from pathlib import Path

from common import print_header, print_row, program
from screen import Screen

ENTER, ESCAPE, DOWN = "\r", "\x1b", "\x1b[B"
GROUPS = {
    "Stepping, WCS too": [*"nn]]N[B<bbb[]<]]"],
    "Views": [*"234567123456712"],
    "Sorting and filtering": [*"3sssSs/n10", ENTER, DOWN, ESCAPE, *"2ssss"],
    "Inspecting": ["1", ENTER, DOWN, ENTER, ESCAPE, "f", DOWN, ESCAPE, ESCAPE, *"eet", DOWN, "t", "?", ESCAPE],
    "The map": [*"5iiiHJKLcccI0"],
    "What-ifs and files": [*"1pxuzug", ENTER, "u", "w", ENTER, "o", "\t", ESCAPE],
}


def main() -> None:
    command = [program(), str(Path(sys.argv[1]).resolve()), *sys.argv[2:], "--paused", "--time-limit", "20"]
    with tempfile.TemporaryDirectory() as folder:
        screen = Screen(command, 200, 55, folder)
        screen.until(lambda text: "First design" in text)
        screen.watch(5)  # MUC runs ahead
        print_header("Keys", "Median, ms", "Worst, ms", "Worst key")
        groups = {**GROUPS, "While it searches": [">", *"1234512345123451234512345"]}
        for title, keys in groups.items():
            times = []
            for key in keys:
                times.append((1000 * screen.press(key), key))
                screen.watch(0.3)
                screen.until(lambda text: "Setting up" not in text and "Writing" not in text)
            worst, key = max(times)
            print_row(title, f"{statistics.median(time for time, _ in times):.0f}", f"{worst:.0f}", f"`{key!r}`")
        screen.close()


if __name__ == "__main__":
    main()
