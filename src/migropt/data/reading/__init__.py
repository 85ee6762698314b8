"""One reader for the tables that statistical offices publish.

sources (texts, workbooks, cubes) > rows of text; layout > which cells are labels and which are
values; rows, observations > a long table; narrowing, selection > one place and one series; counts,
mortality, rates > arrays by sex and age. The words that it knows are in vocabulary.toml.
Whatever is inferred on the way is added to the reading's notes.
"""
