-- The flags that say how to read a log.

---@param command table
return function(command)
  command:argument("file", "CSV, TSV, a list, SWF or sacct; gzipped too; - for stdin."):argname "FILE"
  command:option("--actual", "The column of actual values, by name or number.", "actual"):argname "COL"
  command
    :option("--predicted", "The column of predictions, or lag:N for the value N rows earlier.", "predicted")
    :argname "COL"
  command:option("--unit", "Divide by U, such as 3600 or 1h; actual days round up."):argname "U"
  command:option("--input-format", "The file's format."):choices { "csv", "tsv", "list", "swf", "sacct" }
  command:option("--delimiter", "The character between cells, or tab."):argname "C"
  command:option("--decimal", "The decimal mark: . or ,"):argname "MARK"
  command:option("--encoding", "The file's encoding, as iconv names it."):argname "NAME"
  command:option("--header", "Whether the table has a header."):choices { "yes", "no" }
  command:option("--skip", "Pass over the first N lines."):argname "N"
end
