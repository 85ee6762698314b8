"""One reader for the tables that statistical offices publish. docs/architecture.md has its stages.

Its words are in vocabulary.toml. Whatever is inferred on the way is added to the reading's notes.
"""
