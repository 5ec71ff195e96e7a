"""The process that runs trials: it reads them on its input, and writes reports on its output."""

import os
import pickle
import sys
import threading
from queue import SimpleQueue

from cutdesk.compare.trial import Report, Trial, attempt


def _read(trials: SimpleQueue[Trial]) -> None:
    try:
        while True:
            trials.put(pickle.load(sys.stdin.buffer))
    finally:
        # The input closes however the parent ends, so no search outlives it.
        os._exit(0)


def main() -> None:
    # Whatever a library prints must stay out of the reports.
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    writing = threading.Lock()

    def report(message: Report) -> None:
        with writing:
            output.write(pickle.dumps(message))
            output.flush()

    trials: SimpleQueue[Trial] = SimpleQueue()
    threading.Thread(target=_read, args=(trials,), daemon=True).start()
    while True:
        report(attempt(trials.get(), report))


if __name__ == "__main__":
    main()
