"""The columns of a Parquet file, through pyarrow."""

import numpy as np

from ....runtime.arrays import AnyArray
from ....runtime.memory_guard import mapping_ahead
from ...optional import Foreign, library
from ..source import Source


def recognises(source: Source) -> bool:
    """Whether the signature opens the file, and no text follows."""
    return source.data.startswith(b"PAR1") and source.data[4:5] in b"\x15\x26\x00"


def columns(source: Source) -> dict[str, AnyArray]:
    """By their names, in lower case. The index of a DataFrame is none of them."""
    arrow, parquet = library("pyarrow", source.name), library("pyarrow.parquet", source.name)
    if source.array is not None:
        raise source.error(
            f"a Parquet file has only one table; leave out :{source.array}, and give --columns"
        )
    with mapping_ahead(2**31):  # the first allocation maps a large arena
        arrow.allocate_buffer(64)
    with source.reporting_damage("Parquet"):
        file = parquet.ParquetFile(arrow.BufferReader(source.data))
        about = file.metadata
        groups = [about.row_group(number) for number in range(about.num_row_groups)]
        values = sum(it.column(n).num_values for it in groups for n in range(about.num_columns))
        source.check_fits(24 * values + sum(group.total_byte_size for group in groups))
        if not about.num_rows:
            raise source.error("the table has no rows")
        index = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
        table = file.read(use_threads=False)
        found: dict[str, AnyArray] = {}
        for name, column in zip(table.column_names, table.columns, strict=True):
            if name not in index:
                key = name.lower() if name.lower() not in found else f"{name.lower()}.{len(found)}"
                found |= _as_arrays(source, arrow, key, column.combine_chunks())
    return found


def _as_arrays(source: Source, arrow: Foreign, name: str, column: Foreign) -> dict[str, AnyArray]:
    """Numbers with NaN for a gap, or else text. Lists of one length are several columns."""
    kinds = arrow.types
    if kinds.is_dictionary(column.type):
        column = column.dictionary_decode()
    if kinds.is_nested(column.type):
        if hasattr(column, "value_lengths") and not column.null_count:
            flat = _as_arrays(source, arrow, name, column.flatten()).get(name)
            if flat is not None and not np.ptp(np.asarray(column.value_lengths())):
                parts = flat.reshape(len(column), -1).T
                return {f"{name}_{n}": part for n, part in enumerate(parts, 1)}
        return {name: np.full(len(column), str(column.type))}
    if kinds.is_decimal(column.type):
        column = column.cast("float64")
    if any(is_(column.type) for is_ in (kinds.is_integer, kinds.is_floating, kinds.is_boolean)):
        numbers = column.cast("float64", safe=False) if column.null_count else column
        return {name: numbers.to_numpy(zero_copy_only=False)}
    if kinds.is_binary(column.type) or kinds.is_large_binary(column.type):
        return {name: np.full(len(column), "bytes")}
    return {name: column.cast("string").fill_null("").to_numpy(zero_copy_only=False).astype(str)}
