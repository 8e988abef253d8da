"""A table's rows as dictionaries, which are easy to compare."""


def records(table, text_columns=()):
    """One dictionary for each row, without its empty cells."""
    columns = {
        name: table.texts(name) if name in text_columns else table.values(name)
        for name in table.columns
    }
    return [
        {name: cells[row] for name, cells in columns.items() if cells[row] not in (None, "")}
        for row in range(len(table))
    ]
