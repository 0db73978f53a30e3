-- Any text as LaTeX that pdflatex sets as that text, with no package and in its default font encoding.
local format = require "lib.base.format"
local text = require "lib.plot.text"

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

-- A combining mark, and the command that puts it on the character before.
local ACCENTS = {
  ["\u{300}"] = "\\`",
  ["\u{301}"] = "\\'",
  ["\u{302}"] = "\\^",
  ["\u{303}"] = "\\~",
  ["\u{304}"] = "\\=",
  ["\u{307}"] = "\\.",
  ["\u{308}"] = '\\"',
  ["\u{30C}"] = "\\v",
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

---@param words string
---@param unknown table<string, boolean> # gains each character that pdflatex has no glyph for, which is set as its code
---@return string
return function(words, unknown)
  local pieces, previous = {}, nil
  for char in format.visible(text.as_utf8(words)):gmatch(utf8.charpattern) do
    if ACCENTS[char] and previous then
      -- TeX cannot put a text accent on mathematics, but it can overprint one.
      local base = pieces[#pieces]
      local pattern = base:find "^%a$" and "%s{%s}" or "\\rlap{%s{}}%s"
      pieces[#pieces] = pattern:format(ACCENTS[char], base)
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
