-- Runs the manual's recipes, and the commands that hunch gives for files that it does not read, with the real tools.
local t = require "support.helpers"

local JOBS = "job,runtime,estimate\n1,10,30\n2,20,15\n"

local here = t.folder {
  ["jobs.csv"] = JOBS,
  ["guesses.csv"] = "job,guess\n2,21\n1,12\n",
  ["prometheus.json"] = '{"status":"success","data":{"resultType":"matrix","result":['
    .. '{"metric":{"pod":"a"},"values":[[1714557600,"3"],[1714557660,"5"],[1714557720,"4"]]},'
    .. '{"metric":{"pod":"b"},"values":[[1714557600,"0.5"],[1714557660,"1"]]}]}}\n',
  ["sacct.txt"] = "JobID|State|Submit|Start|End|Elapsed|Timelimit\n"
    .. "1|COMPLETED|2024-05-01T09:00:00|2024-05-01T10:30:00|2024-05-01T12:00:00|01:30:00|02:00:00\n"
    .. "2|FAILED|2024-05-01T09:00:00|2024-05-01T11:10:00|2024-05-01T11:20:00|00:10:00|02:00:00\n"
    .. "3|CANCELLED by 7|2024-05-01T09:00:00|None|2024-05-01T09:10:00|00:00:00|02:00:00\n"
    .. "4_1|COMPLETED|2024-05-01T09:00:00|2024-05-01T14:00:00|2024-05-01T14:05:00|00:05:00|1-00:00:00\n"
    .. "5|RUNNING|2024-05-01T09:00:00|2024-05-01T14:00:00|Unknown|00:30:00|02:00:00\n",
}
here.ok [[duckdb -c "COPY (FROM 'jobs.csv') TO 'jobs.parquet'"]]

-- By the recipe's first line.
local EXPECTED = {
  ["Parquet"] = { mean_opt = 40, mean_error = 25 },
  ["Predictions that are in another file"] = { mean_opt = 40, mean_error = 3 },
  ["A range query of Prometheus, with its series added up"] = { mean_opt = 10, says = "3 minutes" }, -- 4, 6, 4
  ["The jobs that ran in each hour, from the sacct command above"] = { mean_opt = 4, says = "5 hours" }, -- 1 2 0 0 1
}

describe("the manual's recipe", function()
  local unseen = 4
  for title, command in t.read("docs/logs.md"):gmatch "```sh\n# ([^\n]+)\n(duckdb .-)\n```" do
    unseen = unseen - 1
    it(title, function()
      local expected, result = EXPECTED[title], here.ok(command .. " --format csv")
      local row = t.rows(result.out)[1]
      assert.equal(expected.mean_opt, row.mean_opt)
      if expected.says then
        t.contains(result.err, expected.says .. ", read as csv")
      else
        assert.equal(expected.mean_error, row.mean_error)
      end
    end)
  end

  it("is there for each expected result", function()
    assert.equal(0, unseen)
  end)
end)

local WORKBOOK = [[
import openpyxl
book = openpyxl.Workbook()
for row in [("job", "runtime"), (1, 10), (2, 20)]:
    book.active.append(row)
book.save("a b.xlsx")
]]

-- Each holds jobs of lengths 10 and 20.
local FILES = {
  { "it's.parquet", "Parquet", make = [[cp jobs.parquet "it's.parquet"]] },
  { "a b.xlsx", "an Excel workbook", make = "/usr/bin/python3 -c " .. t.quote(WORKBOOK) },
  { "a.zip", "a zip archive", make = "zip -q a.zip jobs.csv" },
  { "a.tar.gz", "a tar archive", make = "tar -czf a.tar.gz jobs.csv" },
  { "a.7z", "a 7-Zip archive", make = "7zz a a.7z jobs.csv" },
  { "jobs.csv.bz2", "bzip2", make = "bzip2 -k jobs.csv" },
  { "jobs.csv.xz", "xz", make = "xz -k jobs.csv" },
  { "jobs.csv.zst", "zstd", make = "zstd -q jobs.csv" },
  { "array.json", "one array", text = '[\n{"runtime":10},\n{"runtime":20}\n]' },
  { "numbers.json", "one array", text = "[10, 20]", column = "1" },
  { "rows.json", "an array of rows", text = '[["a",10],["b",20]]', column = "2" },
  { "lines.json", "an array on each line", text = '["a",10]\n["b",20]\n', column = "2" },
  { "pretty.json", "several lines", text = '{\n "runtime": 10\n}\n{\n "runtime": 20\n}\n' },
  { "items.json", "nested", text = '{"n":2,"data":{"items":[{"runtime":10,"tags":[1,2,3]},{"runtime":20}]}}' },
  { "columns.json", "nested", text = '{"name":"a","job":[1,2],"runtime":[10,20]}' },
  { "pandas.json", "nested", text = '{"job":{"0":1,"1":2},"runtime":{"0":10,"1":20}}' },
  {
    "range.json",
    "Prometheus",
    text = '{"data":{"resultType":"matrix","result":[{"metric":{"job":"a"},"values":[[1,"10"],[2,"20"]]}]}}',
    column = "value",
  },
}

describe("the command that hunch gives", function()
  for _, file in ipairs(FILES) do
    it("pipes in " .. file[1], function()
      if file.text then
        here.write(file[1], file.text)
      else
        here.ok(file.make)
      end
      local refusal = here.fails("hunch eval sched " .. t.quote(file[1]), 1, file[2]).err
      local command = refusal:match "`(.*) | hunch %.%.%. %-`"
      local flags = ("--actual %s --predicted none --format csv"):format(file.column or "runtime")
      assert.equal(40, t.rows(here.ok(("%s | hunch eval sched - %s"):format(command, flags)).out)[1].mean_opt)
    end)
  end

  it("keeps the valid lines of JSON Lines", function()
    here.write("a.jsonl", '{"actual":10}\n{"actual":NaN}\n{"act\n{"actual":20}\n')
    local command = here.fails("hunch eval sched a.jsonl --predicted none", 1).err:match "`(.*)`"
    local result = here.ok(command .. " a.jsonl | hunch eval sched - --predicted none --format csv")
    assert.equal(40, t.rows(result.out)[1].mean_opt)
  end)
end)
