"""The tables of stock and pieces, which edit like a spreadsheet."""
