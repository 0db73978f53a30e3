-- Any text as LaTeX that pdflatex sets as that text, with no package and in its default font encoding.
local format = require "lib.base.format"

local latex_text = {}

---What stands for each character that cannot stand for itself.
---@type table<string, string>
local SPELLINGS = {
  ["\\"] = "\\textbackslash{}",
  ["^"] = "\\textasciicircum{}",
  ["~"] = "\\textasciitilde{}",
  ["<"] = "\\textless{}",
  [">"] = "\\textgreater{}",
  ["|"] = "\\textbar{}",
  ['"'] = "\\texttt{\\char34}",
  ["'"] = "\\textquotesingle{}",
  ["`"] = "\\textasciigrave{}",
  ["["] = "{[}", -- these two would be taken as options of the line break or rule before them
  ["*"] = "{*}",
}

local ESCAPED = "#$%&_{}"

-- LaTeX reads these by itself.
local KNOWN = "\u{A0}¡¢£¤¥¦§¨©ª¬®¯°²³´¶·¸¹º¼½¾¿ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ"
  .. "ĀāĂăĆćĈĉĊċČčĎďĒēĔĕĖėĚěĜĝĞğĠġĢģĤĥĨĩĪīĬĭİıĲĳĴĵĶķĹĺĻļĽľŁłŃńŅņŇňŌōŎŏŐőŒœŔŕŖŗŘřŚśŜŝŞşŠšŢţŤťŨũŪūŬŭŮůŰű"
  .. "ŴŵŶŷŸŹźŻżŽžȘșȚțȲȳ‐‑‒–—―‘’“”†‡•…‰€№™"

-- And these, in the font encoding that is not the default.
local KNOWN_IN_T1 = "«»ÐÞðþĄąĐđĘęĮįŊŋŲų‚„‹›"

-- Each character, then its name in mathematics.
local SYMBOLS = [[
  α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota κ\kappa λ\lambda
  μ\mu µ\mu ν\nu ξ\xi οo π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi
  ψ\psi ω\omega Γ\Gamma Δ\Delta ∆\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega
  Α\mathrm{A} Β\mathrm{B} Ε\mathrm{E} Ζ\mathrm{Z} Η\mathrm{H} Ι\mathrm{I} Κ\mathrm{K} Μ\mathrm{M} Ν\mathrm{N}
  Ο\mathrm{O} Ρ\mathrm{P} Τ\mathrm{T} Χ\mathrm{X} ℕ\mathbf{N} ℤ\mathbf{Z} ℚ\mathbf{Q} ℝ\mathbf{R} ℓ\ell
  ±\pm ∓\mp ×\times ÷\div −- ∗\ast ∘\circ ⋅\cdot ⋆\star ★\star √\surd ∞\infty ∂\partial ∇\nabla ∑\sum ∏\prod ∫\int
  ≤\leq ≥\geq ≠\neq ≈\approx ≃\simeq ∼\sim ≡\equiv ∝\propto ≪\ll ≫\gg ≺\prec ≻\succ ⊥\perp ‖\| ′{}' ″{}''
  ∈\in ∉\notin ⊂\subset ⊆\subseteq ⊃\supset ⊇\supseteq ∪\cup ∩\cap ∅\emptyset ∀\forall ∃\exists ∧\wedge ∨\vee
  ⊕\oplus ⊗\otimes ⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil ⟨\langle ⟩\rangle
  →\rightarrow ←\leftarrow ↔\leftrightarrow ↑\uparrow ↓\downarrow ⇒\Rightarrow ⇐\Leftarrow ⇔\Leftrightarrow ↦\mapsto
  ⁰^0 ⁴^4 ⁵^5 ⁶^6 ⁷^7 ⁸^8 ⁹^9 ⁺^+ ⁻^- ⁿ^n ₀_0 ₁_1 ₂_2 ₃_3 ₄_4 ₅_5 ₆_6 ₇_7 ₈_8 ₉_9 ₊_+ ₋_- ᵢ_i ⱼ_j ₖ_k ₙ_n ₜ_t
]]

-- A combining mark, and the commands that put it on the character before.
local ACCENTS = {
  ["\u{300}"] = { text = "\\`", math = "\\grave" },
  ["\u{301}"] = { text = "\\'", math = "\\acute" },
  ["\u{302}"] = { text = "\\^", math = "\\hat" },
  ["\u{303}"] = { text = "\\~", math = "\\tilde" },
  ["\u{304}"] = { text = "\\=", math = "\\bar" },
  ["\u{307}"] = { text = "\\.", math = "\\dot" },
  ["\u{308}"] = { text = '\\"', math = "\\ddot" },
  ["\u{30C}"] = { text = "\\v", math = "\\check" },
}

for char in ESCAPED:gmatch "." do
  SPELLINGS[char] = "\\" .. char
end
for char in KNOWN:gmatch(utf8.charpattern) do
  SPELLINGS[char] = char
end
for char in KNOWN_IN_T1:gmatch(utf8.charpattern) do
  SPELLINGS[char] = "{\\fontencoding{T1}\\selectfont " .. char .. "}"
end
for char, name in SYMBOLS:gmatch "([\xC2-\xF4][\x80-\xBF]+)([!-~]+)" do
  SPELLINGS[char] = "$" .. name .. "$"
end

---@param char string
---@return boolean # whether pdflatex has no glyph for it
function latex_text.lacks(char)
  return #char > 1 and not SPELLINGS[char] and not ACCENTS[char]
end

---@param base? string # LaTeX
---@param mark string
---@return string? # nil unless the mark is an accent, and the base a letter or a symbol
local function accented(base, mark)
  if not base or not ACCENTS[mark] then
    return nil
  elseif base:find "^%a$" then
    return ("%s{%s}"):format(ACCENTS[mark].text, base)
  elseif base:find "^%$\\" then
    return ("$%s{%s}$"):format(ACCENTS[mark].math, base:sub(2, -2))
  end
end

---@param words string
---@param unknown table<string, boolean> # gains each character that pdflatex has no glyph for, which is set as its code
---@return string
function latex_text.escape(words, unknown)
  local pieces, previous = {}, nil
  for char in format.visible(format.as_utf8(words)):gmatch(utf8.charpattern) do
    local combined = accented(pieces[#pieces], char)
    if combined then
      pieces[#pieces] = combined
    elseif SPELLINGS[char] then
      table.insert(pieces, SPELLINGS[char])
    elseif #char > 1 then
      unknown[char] = true
      table.insert(pieces, ("{[}U+%04X]"):format(utf8.codepoint(char)))
    elseif char == previous and (char == "-" or char == ",") then
      table.insert(pieces, "{}" .. char) -- or the two would become one sign
    else
      table.insert(pieces, char)
    end
    previous = char
  end
  return table.concat(pieces)
end

return latex_text
