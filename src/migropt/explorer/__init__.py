"""The local page: the same questions, jobs, charts and templates, in a browser."""
