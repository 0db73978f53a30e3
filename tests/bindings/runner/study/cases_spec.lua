-- Small logs of the kinds that people have reported in other tools, through `hunch eval`.
local t = require "support.helpers"

local FOLDER = t.root .. "/tests/fixtures/logs"

-- For each remark in expected.tsv, the words that must be on stderr.
local WORDS = {
  [""] = {},
  ["2 running jobs were skipped"] = { "skipped 2 rows: jobs that are still running" },
  ["2 lines of partial executions were skipped"] = { "skipped 2 rows: partial executions" },
  ["rows without a value were skipped"] = { "skipped 1 row: an empty cell, such as NA" },
  ["a job of length 0 was skipped"] = { "skipped 1 row: a zero time" },
  ["the header repeats"] = { "the header repeats 1 time" },
  ["a zero time was skipped"] = { "skipped 1 row: a zero time in column 3 (TotalCPU)" },
  ["a job id repeats, and each run counts"] = { "a job id repeats in 2 rows", "each run counts" },
  ["some predictions are -1, which often means unknown"] = { "is -1 in 2 of the rows, which often means unknown" },
  ["2 empty rows at the end were dropped"] = { "skipped 2 rows: empty cells at the end" },
  ["the rows were put in time order"] = { "the rows were put in time order" },
  ["2 days are missing; --fill"] = { "2 days are missing", "--fill" },
  ["the times repeat; unique_id tells them apart; --where or --sum"] = {
    "the times repeat",
    "(unique_id) tells them apart",
    "--where unique_id=a",
    "--sum",
  },
  ["both options pick the same column, one by name and one by place"] = { "both pick the same column" },
  ["it is JSON; the sacct command to use"] = { "this is JSON", "sacct --parsable2" },
  ["Elapsed and Timelimit are missing; the sacct command to use"] = {
    "lacks Elapsed and Timelimit",
    "sacct --parsable2",
  },
}

describe("hunch eval", function()
  for _, case in ipairs(t.fixture "logs/expected.tsv") do
    it(("reads %s as %s"):format(case.file, case.eval), function()
      local problem, flags = case.eval:match "^(%a+)(.*)"
      local result = t.sh(("hunch eval %s %s%s --format csv --no-plot"):format(problem, case.file, flags), FOLDER)
      for _, words in ipairs(WORDS[case["stderr says"]]) do
        t.contains(result.err, words)
      end
      if case.mean_opt == "refused" then
        assert.same({ 1, "" }, { result.status, result.out })
      else
        assert.equal(case.mean_opt, t.rows(result.out)[1].mean_opt)
      end
    end)
  end
end)

describe("hunch eval, on logs of requests,", function()
  for _, case in ipairs(t.fixture "logs/requests/expected.tsv") do
    it(("reads %s as %s"):format(case.file, case.eval), function()
      local problem, flags = case.eval:match "^(%a+)(.*)"
      local command = ("set -f; hunch eval %s %s%s --format csv"):format(problem, case.file, flags)
      t.close(case.value, t.rows(t.sh(command, FOLDER .. "/requests").out)[1][case.column])
    end)
  end
end)
