local hunch = require "hunch"
local t = require "support.helpers"

package.path = t.root .. "/scripts/papers/?.lua;" .. package.path
local Cache = require "caching.cache"
local policies = require "caching.policies"
local traces = require "caching.traces"

local SCRIPT = t.example "papers/predictive_caching"

local function trace_of(size, pages, predicted)
  return { size = size, actual = hunch.vec(pages), predicted = hunch.vec(predicted or pages) }
end

-- Stands in for an rng, and always picks the first choice.
local first_choice = { choice = function(_, list) return list[1] end }

local function final_pages(policy, trace)
  local cache = Cache.new(trace, policy(trace, first_choice))
  cache:serve_until(#trace.actual)
  return cache.pages
end

-- Tries every victim at every miss.
local function fewest_misses(pages, size, cached, from)
  local page = pages[from]
  if not page then
    return 0
  end
  for _, held in ipairs(cached) do
    if held == page then
      return fewest_misses(pages, size, cached, from + 1)
    end
  end
  local fewest = math.huge
  for slot = 1, math.min(size, #cached + 1) do
    local changed = { table.unpack(cached) }
    changed[slot] = page
    fewest = math.min(fewest, 1 + fewest_misses(pages, size, changed, from + 1))
  end
  return fewest
end

describe("the caching policy", function()
  it("Belady has the fewest misses, and follow does too with true predictions", function()
    local rng = hunch.rng(1)
    for _ = 1, 30 do
      local pages = rng:integer(1, 5, 10)
      local trace = trace_of(3, pages, traces.next_arrivals(pages))
      local fewest = fewest_misses(pages:totable(), 3, {}, 1)
      assert.equal(fewest, Cache.count_misses(trace, policies.belady(trace)))
      assert.equal(fewest, Cache.count_misses(trace, policies.follow(trace)))
    end
  end)

  it("LRU evicts the page whose latest request is oldest", function()
    assert.same({ 1, 4, 3 }, final_pages(policies.lru, trace_of(3, { 1, 2, 3, 1, 4 })))
  end)

  it("follow goes by a page's latest prediction, with ties to the lowest slot", function()
    assert.same({ 1, 4, 3 }, final_pages(policies.follow, trace_of(3, { 1, 2, 3, 1, 4 }, { 99, 9, 9, 5, 9 })))
  end)

  it("Marker spares the marked pages until all are marked", function()
    assert.same({ 4, 2, 5 }, final_pages(policies.marker, trace_of(3, { 1, 2, 3, 4, 2, 5 })))
    assert.same({ 6, 2, 5 }, final_pages(policies.marker, trace_of(3, { 1, 2, 3, 4, 2, 5, 6 })))
  end)

  it("PredictiveMarker breaks ties to the highest slot", function()
    assert.same({ 1, 2, 4 }, final_pages(policies.predictive_marker, trace_of(3, { 1, 2, 3, 4 }, { 9, 9, 9, 9 })))
  end)

  -- Each page is predicted at its own number, and H = 2.28 for five slots.
  it("PredictiveMarker trusts the first two evictions of a chain, and not the third", function()
    local function after(pages)
      return final_pages(policies.predictive_marker, trace_of(5, pages))
    end
    assert.same({ 1, 2, 3, 5, 6 }, after { 1, 2, 3, 4, 5, 6, 5 })
    assert.same({ 4, 2, 3, 5, 6 }, after { 1, 2, 3, 4, 5, 6, 5, 4 })
    assert.same({ 1, 2, 7, 5, 6 }, after { 1, 2, 3, 4, 5, 6, 5, 7 })
    -- Page 4 left in the phase before, so it opens a new chain.
    assert.same({ 1, 2, 3, 5, 4 }, after { 1, 2, 3, 4, 5, 6, 5, 1, 2, 3, 4 })
  end)

  it("combined goes with follow on a tie, and with LRU once that is ahead", function()
    local predicted = { 1, 9, 9, 9, 9 }
    assert.same({ 1, 3 }, final_pages(policies.combined, trace_of(2, { 1, 2, 3 }, predicted)))
    assert.same({ 2, 3 }, final_pages(policies.combined, trace_of(2, { 1, 2, 3, 2 }, predicted)))
  end)
end)

describe("the caching predictor", function()
  it("is POPU beyond its horizon, and right within it", function()
    local pages = { 7, 8, 7, 7, 9, 9, 8 }
    assert.same({ 2, 4, 4.5, 4 + 4 / 3, 10, 9, 10.5 }, traces.predict(pages, 0):totable())
    assert.same({ 3, 5, 4, 7, 6, 8, 8 }, traces.predict(pages, 2):totable())
  end)
end)

describe("the example predictive_caching", function()
  it("draws a figure, in which follow goes from the worst to the best", function()
    local rows = t.run_example("predictive_caching", "--set traces=8 --set horizon=0,1000")
    local function total(algorithm, horizon)
      return t.find(rows, { algorithm = algorithm, horizon = horizon }).total_ratio
    end
    assert.equal(2 * 6, #rows)
    assert.equal(1, total("follow", 1000))
    assert.is_true(total("follow", 0) > total("LRU", 0) + 0.1)
    assert.near(total("LRU", 0), total("follow + LRU", 0), 0.05)
    assert.is_true(total("PredictiveMarker", 0) < total("Marker", 0))
  end)

  it("has claims that the audit does not refute", function()
    local audit = "hunch audit %s --set size=3 --set requests=24 --set traces=5 --set horizon=0"
    local out = t.folder().ok(audit:format(SCRIPT)).out
    assert.equal(5, select(2, out:gsub("not refuted", "")))
  end)

  it("reads named traces of any length, with their rows mixed", function()
    local here = t.folder { ["t.csv"] = "user,url\nann,/a\nbo,/a\nann,/b\nann,/a\nbo,/a\n" }
    local rows = t.rows(here.ok(("hunch trials %s --set file=t.csv --set size=1 --set horizon=0"):format(SCRIPT)).out)
    assert.equal(2 * 6, #rows)
    assert.equal(3, t.find(rows, { trial = 1, algorithm = "LRU" }).cost)
    assert.equal(1, t.find(rows, { trial = 2, algorithm = "LRU" }).cost)
  end)

  it("refuses a request without a page", function()
    local here = t.folder { ["t.csv"] = "user,url\nann,/a\nann,\n" }
    local result = here.sh(("hunch trials %s --set file=t.csv"):format(SCRIPT))
    t.contains(result.err, "t.csv: request 2 names no trace or no page")
    assert.not_equal(0, result.status)
  end)

  local brightkite = t.real_data "caching/brightkite.csv.gz"
  local with_data = brightkite and it or pending
  with_data("has the authors' misses on BrightKite", function()
    local command = ("hunch trials %s --set file=%s --set horizon=0"):format(SCRIPT, t.quote(brightkite))
    local expected = t.fixture "reference/brightkite.tsv"
    local columns = { Belady = "belady", LRU = "lru", follow = "follow_popu", ["follow + LRU"] = "combined_popu" }
    local misses = {}
    for _, row in ipairs(t.rows(t.folder().ok(command).out)) do
      misses[row.algorithm] = (misses[row.algorithm] or 0) + row.cost
      if columns[row.algorithm] then
        assert.equal(expected[row.trial][columns[row.algorithm]], row.cost)
      end
    end
    assert.equal(33990, misses.Belady)
    assert.near(1.2911, misses.LRU / misses.Belady, 5e-5)
    assert.near(1.333, misses.Marker / misses.Belady, 0.005)
    assert.near(1.262, misses.PredictiveMarker / misses.Belady, 0.002)
  end)
end)
