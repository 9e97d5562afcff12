"""Encodings, tables, TOML and safe writing. They know nothing of mechanisms."""
