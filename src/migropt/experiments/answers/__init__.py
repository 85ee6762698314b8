"""The answer in words: a headline and labelled lines, each built whole from a result's numbers.

A headline is quoted alone, so it names the place and the last year, says "would", and has whatever
would make it false if it were left out. Nothing here names a flag or a keyword; tips do that.
"""
