"""`compare`: planners, studies or given paths side by side."""
