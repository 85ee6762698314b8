"""The years of the UN's projection. Its figures for earlier ones are estimates."""

FIRST_PROJECTED, LAST_PROJECTED = 2024, 2100
