"""`strutwork`: opens the window, or runs one command without it."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from importlib.metadata import version
from pathlib import Path

from app import commands

DONE, NO_ANSWER, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    # The matrices here are tiny and the workers have threads of their own, so a BLAS pool would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from kinematics import NoAnswer

    words = _with_negative_lists(sys.argv[1:] if arguments is None else arguments)
    try:
        return _command(words[0], words[1:]) if words and words[0] in commands.names() else _window(words)
    except NoAnswer as error:
        return _fail(str(error), NO_ANSWER)
    except ValueError as error:
        return _fail(str(error), BAD_INPUT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains again at exit
        return DONE
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error), BAD_INPUT)
    except KeyboardInterrupt:
        return INTERRUPTED


def _fail(message: str, status: int) -> int:
    print(message, file=sys.stderr)
    return status


def _with_negative_lists(arguments: Sequence[str]) -> list[str]:
    """Join `--pose -5,0,200` into one word, since argparse would take the list for an option."""
    words: list[str] = []
    for word in arguments:
        if words and re.fullmatch(r"--[\w-]+", words[-1]) and re.match(r"-[\d.]", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _command(name: str, words: list[str]) -> int:
    from app.protection import inputs_protected
    from app.report import Report, json_pieces
    from kinematics import NoAnswer

    command = commands.load(name)
    parser = argparse.ArgumentParser(prog=f"strutwork {name}", description=command.__doc__, allow_abbrev=False)
    command.configure(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options = parser.parse_intermixed_args(words)  # so that an optional file may follow a flag
    try:
        with inputs_protected(parser, options):
            report = command.run(options)
    except NoAnswer as error:
        if not options.json:
            raise
        report = Report({"error": str(error)}, str(error), answered=False)
    encoding = sys.stdout.encoding or "utf-8"
    for text in json_pieces(report.data) if options.json else [report.text]:
        print(text.encode(encoding, "replace").decode(encoding), end="")
    print(flush=True)
    if not report.answered and options.json:
        print(report.text, file=sys.stderr)
    return INTERRUPTED if report.interrupted else DONE if report.answered else NO_ANSWER


def _window(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="strutwork",
        usage="%(prog)s [DESIGN or SNAPSHOT] [--screenshot OUT.png]\n       %(prog)s COMMAND ... [--json] [--help]",
        description="A workbench for parallel mechanisms. Without a command, it opens the window.",
        epilog=commands.summary() if {"-h", "--help"} & set(words) else None,
        allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("source", nargs="?", metavar="DESIGN", help="a design file, a snapshot or a preset's name")
    parser.add_argument("--screenshot", type=Path, metavar="OUT.png", help="save a picture of the window and exit")
    parser.add_argument("--version", action="version", version=f"strutwork {version('strutwork')}")
    options, extra = parser.parse_known_args(words)
    if extra and options.source and not Path(options.source).exists() and not extra[0].startswith("-"):
        from kinematics.basics.errors import suggestion

        parser.error(f"{options.source!r} is not a command. {suggestion(options.source, commands.names())}")
    if extra:
        parser.error(f"unrecognised arguments: {' '.join(extra)}")

    from app.desktop import run
    from app.protection import inputs_protected

    # In a window that stays open, saving over the design is what the user means.
    with inputs_protected(parser, options) if options.screenshot else nullcontext():
        return run(options.source, options.screenshot)
