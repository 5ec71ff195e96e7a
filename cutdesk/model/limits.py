"""Limits on input, far above real use. They keep arithmetic exact and kernels from overflowing."""

MAX_FILE_BYTES = 64 * 2**20
MAX_NESTING = 32
MAX_ROWS = 200_000
MAX_COUNT = 10**7
MAX_TOTAL_PIECES = 10**8
MAX_PIECES_ON_SHEET = 50_000
MAX_DEFECTS = 200
MAX_TEXT = 1000
# Sums of sizes then fit the 28 digits of Python's default decimal context.
SIZE_DIGITS = 9
MAX_DECIMALS = 18
AMOUNT_DIGITS = 18
