-- The formats of runner/output/report.lua, on made-up rows.
local json = require "dkjson"
local report = require "support.private" "runner.output.report"
local t = require "support.helpers"

local USUAL = { "algorithm", "trials", "mean_ratio", "stderr", "ci_low", "ci_high", "max_ratio", "mean_error" }

local function row(fields)
  local made = { trials = 1000, mean_ratio = 1.5, stderr = 0.01, ci_low = 1.48, ci_high = 1.52, max_ratio = 2 }
  for key, value in pairs(fields) do
    made[key] = value
  end
  return made
end

local function sheet(keys, rows, further)
  local columns = table.move(USUAL, 1, #USUAL, #keys + 1, { table.unpack(keys) })
  table.move(further or {}, 1, #(further or {}), #columns + 1, columns)
  return { columns = columns, keys = #keys, rows = rows, asked = further }
end

local function sweep(fields, further)
  local rows = {}
  for _, sigma in ipairs { 0, 50 } do
    for _, algorithm in ipairs { "a", "b" } do
      local made = row(fields)
      made.sigma, made.algorithm = sigma, algorithm
      table.insert(rows, made)
    end
  end
  return sheet({ "sigma" }, rows, further)
end

local function named(...)
  local rows = {}
  for index, name in ipairs { ... } do
    rows[index] = row { algorithm = name }
  end
  return sheet({}, rows)
end

local function lacks(text, part)
  assert.is_nil(text:find(part, 1, true), text)
end

local function as_csv(given)
  local lines = {}
  for line in report.csv(given) do
    table.insert(lines, line)
  end
  return table.concat(lines)
end

describe("a table", function()
  it("shows no interval for one trial, in either layout, while CSV and JSON keep theirs", function()
    local single = { trials = 1, stderr = 0, ci_low = 1.5, ci_high = 1.5, total_ratio = 1.25, stderr_total_ratio = 0 }
    local side_by_side = sweep(single, { "total_ratio", "stderr_total_ratio" })
    local long = sheet({}, { side_by_side.rows[1] }, side_by_side.asked)
    for _, kind in ipairs { "table", "markdown", "latex" } do
      for _, shown in ipairs { report[kind](side_by_side), report[kind](long) } do
        t.contains(shown, "1.2500")
        for _, part in ipairs { "±", "\\pm", "95", "stderr", "ci_", "0.0000" } do
          lacks(shown, part)
        end
      end
    end
    t.contains(as_csv(long), "a,1,1.5,0,1.5,1.5,")
    assert.equal(1.5, json.decode(report.json(long))[1].ci_high)
  end)

  it("leaves out the interval of just those rows that have one trial", function()
    local mixed = sheet({}, { row { algorithm = "one", trials = 1 }, row { algorithm = "many" } })
    assert.matches("\none +1 +1%.5000 +%- +%- +%- +2%.0000", report.table(mixed))
    assert.matches("\nmany +1000 +1%.5000 +0%.0100 +1%.4800 +1%.5200", report.table(mixed))
    mixed = sweep {}
    mixed.rows[1].trials = 1
    t.contains(report.table(mixed), "within ±0.02, but some values have none")
  end)

  it("keeps its columns in line, whatever the names hold", function()
    local wide = ("x"):rep(120)
    for name, line in pairs {
      [wide] = wide .. "    1000",
      ["λ"] = "λ            1000",
      ["日本"] = "日本         1000",
      ["✅ok"] = "✅ok         1000",
      ["x\u{20D7}\u{200B}"] = "x\u{20D7}\u{200B}            1000",
      ["\u{1F5A5}"] = "\u{1F5A5}            1000",
      ["a\27b"] = "a\\x1bb       1000",
    } do
      local shown = report.table(named(name, "b"))
      t.contains(shown, "\n" .. line)
      t.contains(shown, "\nb" .. (" "):rep(name == wide and 123 or 12) .. "1000")
    end
  end)

  it("has an empty cell, a null or a dash for a missing value", function()
    local one = named "a"
    t.contains(as_csv(one), "1.52,2,\n")
    t.contains(report.json(one), '"max_ratio":2,"mean_error":null}')
    assert.matches("2%.0000 +%-\n$", report.table(one))
    assert.equal('1,,"a,b",false,\n', report.csv_line({ "a", "b", "c", "d", "e" }, { a = 1, c = "a,b", d = false }))
  end)

  it("shows each measure that was asked for, with the interval of the mean ratio's own width", function()
    local fields = { p99_ratio = 1.875, diff_ratio = -0.25, stderr_diff_ratio = 0.1, mean_x = 300, stderr_x = 60 }
    local asked = { "p99_ratio", "diff_ratio", "stderr_diff_ratio", "mean_x", "stderr_x" }
    local shown = report.table(sweep(fields, asked))
    t.contains(shown, "   50  1.8750  1.8750\n\nPercentile 99 of the ratio (p99_ratio).\n")
    t.contains(shown, "   50  -0.2500 ± 0.2000  -0.2500 ± 0.2000\n")
    t.contains(shown, "   50  300  300\n\nMean x (mean_x). Each 95% interval is within ±120.\n")
    fields.algorithm = "a"
    shown = report.table(sheet({}, { row(fields) }, asked))
    assert.matches("mean_error\n.*\n\nalgorithm  p99_ratio +diff_ratio +mean_x\n", shown)
    assert.matches("\na +1%.8750  %-0%.2500 ± 0%.2000  300 ± 120\n", shown)
  end)

  it("says when the ratio is of a gain, and when OPT is only a lower bound", function()
    for _, kind in ipairs { "table", "markdown", "latex" } do
      for _, each in ipairs { sweep {}, named "a" } do
        lacks(report[kind](each), "lower bound")
        each.lower_bound = true
        t.contains(report[kind](each), "OPT is only a lower bound")
      end
      local gains = sweep {}
      gains.goal = "max"
      t.contains(report[kind](gains), "Mean ratio of gain to OPT.")
    end
  end)

  it("has the note on a lower bound only under ratios", function()
    local fields = { algorithm = "a", mean_stops = 3, stderr_stops = 1, p99_ratio = 2 }
    local function notes(made)
      made.lower_bound = true
      return select(2, report.table(made):gsub("OPT is only a lower bound", ""))
    end
    assert.equal(1, notes(sweep(fields, { "mean_stops", "stderr_stops" })))
    assert.equal(2, notes(sweep(fields, { "p99_ratio", "mean_stops", "stderr_stops" })))
    assert.equal(1, notes(sheet({}, { row(fields) }, { "mean_stops", "stderr_stops" })))
    assert.equal(2, notes(sheet({}, { row(fields) }, { "p99_ratio", "mean_stops", "stderr_stops" })))
  end)

  it("shows a maximization's worst case in its first table, and only there", function()
    local gains = sheet({}, { row { algorithm = "a", min_ratio = 0.25, p50_ratio = 1 } }, { "min_ratio", "p50_ratio" })
    assert.matches("\nalgorithm +min_ratio +p50_ratio\n", report.table(gains))
    gains.goal = "max"
    assert.matches("^[^\n]*ci_high +min_ratio +max_ratio[^\n]*\n[^\n]* 0.2500 +2.0000", report.table(gains))
    assert.matches("\nalgorithm +p50_ratio\n", report.table(gains))
  end)
end)

describe("a Markdown table", function()
  it("has a rule that aligns its columns", function()
    t.contains(report.markdown(sweep {}), "| sigma |      a |      b |\n| ----: | -----: | -----: |\n|     0 |")
    t.contains(report.markdown(named "a"), "| :-------- | -----: |")
  end)

  it("keeps names as text", function()
    local shown = report.markdown(named("a|b\\|", "<b>&amp;", "*x* _y_ a_b `c`", "[l](u) $m$", "two\nlines", "λ"))
    for _, cell in ipairs {
      "a\\|b\\\\\\|",
      "&lt;b&gt;&amp;amp;",
      "\\*x\\* \\_y\\_ a_b \\`c\\`",
      "\\[l\\](u) \\$m\\$",
      "two\\\\nlines",
      "λ",
    } do
      t.contains(shown, "\n| " .. cell .. " ")
    end
  end)
end)

describe("a LaTeX table", function()
  it("has booktabs rules, and the columns that a paper wants", function()
    t.contains(
      report.latex(named "a"),
      "\\begin{tabular}{@{}lrr@{}}\n\\toprule\nalgorithm & mean\\_ratio & max\\_ratio \\\\\n\\midrule\n"
        .. "a & 1.5000 $\\pm$ 0.0200 & 2.0000 \\\\\n\\bottomrule\n\\end{tabular}\n"
    )
    t.contains(report.latex(sweep {}), "Each 95\\% interval is within $\\pm$0.02.")
  end)

  it("has the least ratio as the worst of a gain", function()
    local gains = sheet({}, { row { algorithm = "a", min_ratio = 0.5 } }, { "min_ratio" })
    gains.goal = "max"
    t.contains(report.latex(gains), "algorithm & mean\\_ratio & min\\_ratio \\\\")
  end)

  it("keeps names as text", function()
    for name, cell in pairs {
      ["\\input{x} 5%"] = "\\textbackslash{}input\\{x\\} 5\\%",
      ["a_b&c#$"] = "a\\_b\\&c\\#\\$",
      ["[1] a--b"] = "{[}1] a-{}-b",
      ["*<~^"] = "{*}\\textless{}\\textasciitilde{}\\textasciicircum{}",
      ["λ ≤ σ₁"] = "$\\lambda$ $\\leq$ $\\sigma$$_1$",
      ["λ\u{302}"] = "$\\hat{\\lambda}$",
      ["é x\u{302} ą"] = "é \\^{x} {\\fontencoding{T1}\\selectfont ą}",
    } do
      t.contains(report.latex(named(name)), "\n" .. cell .. " & 1.5000")
    end
  end)

  it("breaks headings between words and takes smaller type, if that keeps it in one piece", function()
    local rows = {}
    for sigma = 1, 2 do
      for _, name in ipairs { "deterministic(1)", "deterministic(0.5)", "randomized(1)", "randomized(0.405465)" } do
        table.insert(rows, row { sigma = sigma, algorithm = name })
      end
    end
    local shown = report.latex(sheet({ "sigma" }, rows))
    t.contains(shown, "\\scriptsize\\setlength{\\tabcolsep}{3pt}\n\\begin{tabular}{@{}rrrrr@{}}")
    t.contains(shown, "{@{}r@{}}deterministic\\\\(0.5)\\end{tabular}")
  end)

  it("says which characters it has to give as codes", function()
    local here = t.folder { ["a.lua"] = t.experiment { algorithms = "ski.naive():named '日'" } }
    local result = here.ok "hunch run a.lua --no-plot --format latex"
    t.contains(result.out, "sigma & {[}U+65E5] \\\\")
    t.contains(result.err, "pdflatex has no glyph for 日")
  end)

  it("goes on in a further table rather than run out of the column", function()
    local rows = {}
    for sigma = 1, 2 do
      for index = 1, 9 do
        table.insert(rows, row { sigma = sigma, algorithm = "rule " .. ("abcdefghi"):sub(index, index) })
      end
    end
    local shown = report.latex(sheet({ "sigma" }, rows))
    t.contains(shown, "\nsigma & rule a & rule b & rule c & rule d & rule e & rule f \\\\")
    t.contains(shown, "\nsigma & rule g & rule h & rule i \\\\")
  end)
end)
