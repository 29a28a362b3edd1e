"""Runs the command that came with the package."""

import os
import sys

from .headers import locate


def main() -> None:
    prefix = next(folder for folder in locate()[1].parents if (folder / "bin" / "tdbem").exists())
    os.execv(prefix / "bin" / "tdbem", ["tdbem", *sys.argv[1:]])


if __name__ == "__main__":
    main()
