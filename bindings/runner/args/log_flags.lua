-- The flags that say how to read a log.
local request = require "lib.logs.request"

---@param command table
return function(command)
  command:argument("file", "A table, JSON Lines, an access log, SWF or sacct; - for stdin."):argname "FILE"
  command
    :option("--actual", "The column of actual values, or gaps:COL for the time to the next row.", "actual")
    :argname "COL"
  command
    :option("--predicted", "The column of predictions; or mean:N, repeat:N, lag:N or none.", "predicted")
    :argname "COL"
  command:option("--by", "Keep gaps:, mean: and lag: within each value of this column."):count("*"):argname "COL"
  command:option("--end", "When each row's work ended; gaps: is then idle time."):argname "COL"
  command:option("--unit", "Divide all times by U, such as 3600 or 1h; whole days round up."):argname "U"
  command:option("--where", "Keep the rows that match; also COL!=VALUE. Repeatable."):count("*"):argname "COL=VALUE"
  command:option("--time", "The time column, or none to keep the file's order."):argname "COL|none"
  command:option("--every", "Round each time down to a multiple of this, such as 5min."):argname "PERIOD"
  command:flag("--sum", "Add up the rows of equal time.")
  command:option("--fill", "Fill in missing periods."):choices(request.FILLS)
  command:option("--input-format", "The file's format."):choices(request.FORMATS)
  command:option("--delimiter", "What stands between cells, or tab."):argname "C"
  command:option("--decimal", "The decimal mark: . or ,"):argname "MARK"
  command:option("--encoding", "The file's encoding, as iconv names it."):argname "NAME"
  command:option("--header", "Whether the table has a header."):choices { "yes", "no" }
  command:option("--skip", "Skip the first N lines."):argname "N"
end
