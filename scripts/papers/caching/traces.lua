-- Lists of requested pages, made up or read from a file, and predictions of when each page is next requested.
local hunch = require "hunch"

local traces = {}

local REPEAT_CHANCE = 0.3
local RECENT = 20 -- requests
local POPULARITY = hunch.dist.pareto(0.4, 1, 1000) -- of the pages 1, 2, ...: a few are hot, and most are cold

---A request repeats a recent one, which favours LRU, or picks a page by popularity, which favours POPU.
---@param rng hunch.Rng
---@param length integer
---@return hunch.vec
function traces.draw(rng, length)
  local pages = POPULARITY:sample(rng, length):floor()
  for t = RECENT + 1, length do
    if rng:bernoulli(REPEAT_CHANCE) == 1 then
      pages[t] = pages[t - rng:integer(1, RECENT)]
    end
  end
  return pages
end

---@param path string # a table with a header. Each row is a request: the name of its trace, then that of its page
---@return integer[][] # the traces in order of appearance, with their pages numbered
function traces.read(path)
  local rows = hunch.read(path, { columns = { trace = 1, page = 2 }, text = true, header = true })
  local list = {}
  local by_name = {}
  local number_of = {} -- by a page's name: the first row that has it
  for row, name in ipairs(rows.trace) do
    local page = rows.page[row]
    if name == "" or page == "" then
      error(("%s: request %d names no trace or no page; fill it in or remove it"):format(path, row), 0)
    end
    if not by_name[name] then
      by_name[name] = {}
      table.insert(list, by_name[name])
    end
    number_of[page] = number_of[page] or row
    table.insert(by_name[name], number_of[page])
  end
  return list
end

---@param pages hunch.List
---@return hunch.vec # when each request's page is next asked for; one past the end if never
function traces.next_arrivals(pages)
  local never = #pages + 1
  local arrivals = hunch.vec(#pages)
  local upcoming = {} -- by page
  for t = #pages, 1, -1 do
    local page = pages[t]
    arrivals[t] = upcoming[page] or never
    upcoming[page] = t
  end
  return arrivals
end

---The POPU predictor expects a page to keep coming at the rate that it has had so far.
---@param pages hunch.List
---@return hunch.vec
function traces.popu(pages)
  local expected = hunch.vec(#pages)
  local count = {} -- by page
  for t, page in ipairs(pages) do
    count[page] = (count[page] or 0) + 1
    expected[t] = t + t / count[page]
  end
  return expected
end

---@param pages hunch.List
---@param horizon integer # how many requests it sees ahead. With 0 it is POPU
---@return hunch.vec # the true arrival if that is in sight, and otherwise POPU's guess, moved out of sight
function traces.predict(pages, horizon)
  local arrivals = traces.next_arrivals(pages)
  local expected = traces.popu(pages)
  for t = 1, #pages do
    if arrivals[t] <= t + horizon then
      expected[t] = arrivals[t]
    else
      expected[t] = math.max(expected[t], t + horizon + 1)
    end
  end
  return expected
end

return traces
