"""Run one of the tasks in tasks.py. Any Python can read this file, so that an old one gets as far as the message."""

import sys

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Strutwork needs Python 3.11 or later; this is " + sys.version.split()[0] + ".")

    from tasks import main

    sys.exit(main(*sys.argv[1:]))
