-- read_log.lua FILE COLUMN... reads those columns.
require("hunch").read(arg[1], { columns = { table.unpack(arg, 2) } })
