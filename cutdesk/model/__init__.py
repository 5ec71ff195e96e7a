"""Jobs, plans and their rules, in exact decimals. Nothing here searches, draws or reads files."""
