---@meta _

---@class hunch.ReadOptions
---@field columns? table<integer|string, string|integer>
---@field text? boolean|(string|integer)[]
---@field format? "csv"|"tsv"|"list"|"swf"|"sacct"
---@field delimiter? string
---@field decimal? "."|","
---@field encoding? string
---@field header? boolean
---@field skip? integer
---@field gaps? "skip"|"error"
---@field quiet? boolean

---@class hunch.ReadInfo
---@field format string
---@field rows integer
---@field names string[]
---@field skipped table<string, integer>
---@field notes string[]
