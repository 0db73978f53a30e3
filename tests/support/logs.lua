-- What the specs of hunch.read share.
local hunch = require "hunch"
local t = require "support.helpers"

local logs = {}

local here = t.folder()

-- Saves the text as log.txt, and reads that quietly.
function logs.read(text, options)
  options = options or {}
  options.quiet = true
  return hunch.read(here.write("log.txt", text), options)
end

function logs.both(log)
  return { log.actual:totable(), log.predicted:totable() }
end

return logs
