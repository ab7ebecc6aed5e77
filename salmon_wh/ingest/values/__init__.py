"""What the text of a cell means: numbers, dates, ages and codes, each judged with the rest of its column."""
