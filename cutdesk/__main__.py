"""`python -m cutdesk` is the `cutdesk` command."""

import sys

from cutdesk.cli import main

if __name__ == "__main__":
    sys.exit(main())
