-- The kinds of file that a figure is drawn as, and how each is told to give the same picture.
local Pen = require "lib.plot.gnuplot.pen"
local layout = require "lib.plot.page.layout"

---@class TerminalSetup
---@field terminal string # its name and size
---@field font_scale number # makes the size of a font a size in points
---@field line_units number # in a line that is one point wide
---@field mark_units number # in a mark that goes with such a line

---@class Terminal
---@field kind string # the file's suffix
---@field ending string # a pattern for the end of a whole file
---@field gt string # see Pen.quote
---@field amp string
---@field backslash string # a gnuplot expression
---@field setup fun(width: number, height: number): TerminalSetup # for a size in inches

local SCREEN_DPI = 96 -- of SVG, and of the fonts in the cairo terminals
local PNG_DPI, PNG_LEAST_WIDTH, PNG_MOST_SIDE = 160, 1000, 8000
local PDF_UNITS_PER_POINT = 2
local SVG_MARK, CAIRO_MARK = 0.95, 0.7 -- these look alike

-- gnuplot 6 expands \U+hhhh once for SVG, so there a backslash is written as one. Cairo's terminals expand it again,
-- and only a space of no width stops that.
local SVG_BACKSLASH = [[strlen('\U+005C') == 1 ? '\U+005C' : "\134"]]
local CAIRO_BACKSLASH = [["\134\342\200\213"]]

---@type Terminal[]
return {
  {
    kind = "svg",
    ending = "</svg>%s*$",
    gt = "&#x3E;",
    amp = "&#x26;",
    backslash = SVG_BACKSLASH,
    setup = function(width, height)
      return {
        terminal = ("svg size %.0f,%.0f background 'white'"):format(width * SCREEN_DPI, height * SCREEN_DPI),
        font_scale = SCREEN_DPI / layout.POINTS_PER_INCH,
        line_units = SCREEN_DPI / layout.POINTS_PER_INCH,
        mark_units = SVG_MARK,
      }
    end,
  },
  {
    kind = "pdf",
    ending = "%%%%EOF%s*$",
    gt = ">",
    amp = "&",
    backslash = CAIRO_BACKSLASH,
    setup = function(width, height)
      return {
        terminal = ("pdfcairo size %sin,%sin dashlength 1.8"):format(Pen.short(width), Pen.short(height)),
        font_scale = layout.POINTS_PER_INCH / SCREEN_DPI,
        line_units = PDF_UNITS_PER_POINT,
        mark_units = CAIRO_MARK,
      }
    end,
  },
  {
    kind = "png",
    ending = "IEND\xAE\x42\x60\x82$",
    gt = ">",
    amp = "&",
    backslash = CAIRO_BACKSLASH,
    setup = function(width, height)
      local dpi = math.min(math.max(PNG_DPI, PNG_LEAST_WIDTH / width), PNG_MOST_SIDE / math.max(width, height))
      return {
        terminal = ("pngcairo size %.0f,%.0f dashlength 1.8"):format(width * dpi, height * dpi),
        font_scale = dpi / SCREEN_DPI,
        line_units = dpi / layout.POINTS_PER_INCH,
        mark_units = CAIRO_MARK * dpi / layout.POINTS_PER_INCH,
      }
    end,
  },
}
