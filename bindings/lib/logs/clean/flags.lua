-- What a column's `flags` say of each cell. All but UNKNOWN are those of columns.c.
return {
  NONE = 0,
  EMPTY = 1,
  MARKER = 2, -- a word such as UNLIMITED; in a lenient column, any bad cell
  IN_DOUBT = { ["."] = 3, [","] = 4 },
  UNKNOWN = 6, -- SWF's -1
}
