"""Limits on piece lists, beside those that hold for every job."""

MAX_COLUMNS = 256
MAX_CELLS = 10_000_000
MAX_TABLES = 200
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_WORKBOOK_MEMORY = 2**30
MAX_WORKBOOK_SECONDS = 60
