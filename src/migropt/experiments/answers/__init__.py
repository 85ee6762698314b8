"""The sentences that answer a question."""
