"""The jobs that answer a request, a folder for each kind, and what they share."""
