// Sets the blocks of adapters/typeset/document.py. It holds no words, and reads no text as markup.
#let data = json(bytes(sys.inputs.data))
#let (red, grey, rule, shade) = (rgb("b3261e"), rgb("555560"), rgb("c4c8ce"), rgb("e9edf1"))

#let shown(cell) = {
  if type(cell) == str { cell }
  else if type(cell) == array { cell.map(shown).join() }
  else if cell.style == "sub" { text(size: 0.8em, baseline: 0.22em, cell.body) }
  else if cell.style == "power" { text(size: 0.8em, baseline: -0.45em, cell.body) }
  else if cell.style == "faint" { text(fill: grey, shown(cell.body)) }
  else if cell.style == "bold" { text(weight: "bold", shown(cell.body)) }
  else if cell.style == "alarm" { text(weight: "bold", fill: red, shown(cell.body)) }
  else if cell.style == "fill" { [ ] + box() + sym.wj + h(1fr) + sym.wj }
  else { image(bytes(cell.svg), format: "svg", width: cell.width * 1mm) }
}

#set document(title: data.title + " " + data.project, date: none)
#set text(font: ("Liberation Sans", "WenQuanYi Micro Hei"), size: 9pt, lang: data.language)
#set text(hyphenate: false, kerning: false, ligatures: false, cjk-latin-spacing: none)
#set par(leading: 0.55em, spacing: 0.9em, linebreaks: "simple")
#set page(
  paper: "a4",
  margin: (left: 20mm, right: 10mm, top: 20mm, bottom: 16mm),
  header: text(size: 8pt, grid(
    columns: (1fr, auto), stroke: (bottom: 0.4pt + rule), inset: (bottom: 1.5mm),
    text(fill: grey, data.project), text(weight: "bold", fill: red, data.warning),
  )),
  footer: text(size: 8pt, fill: grey, data.title + h(1fr) + context counter(page).display("1 / 1", both: true)),
)
#set heading(numbering: if data.numbered { "1.1" })
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 10.5pt)
#show heading: set block(above: 1.5em, below: 0.8em)
#show outline.entry.where(level: 1): set text(weight: "bold")

#let set-table(item) = text(size: 7.5pt, table(
  columns: item.widths.map(width => if width == 0 { 1fr } else { width * 1mm }),
  align: item.aligns.map(a => (l: left, c: center, r: right).at(a) + top),
  inset: (x: 1mm, y: 1.1mm),
  stroke: (x: none, y: 0.3pt + rule),
  fill: (x, y) => if y == 0 { shade },
  table.header(..item.header.map(cell => text(weight: "bold", shown(cell)))),
  ..item.cells.map(cell => table.cell(breakable: false, shown(cell))),
))

#let set-columns(item) = block(breakable: false, above: 3mm, text(size: 7.5pt, {
  set par(leading: 0.7em)
  if item.title != "" { block(below: 2mm, text(weight: "bold", item.title)) }
  grid(columns: (1fr,) * item.cells.len(), column-gutter: 5mm, ..item.cells.map(shown))
}))

#let set-figures(item) = block(breakable: false, above: 3mm, below: 3mm, grid(
  columns: item.pictures.map(picture => picture.width * 1mm), column-gutter: 4mm, row-gutter: 1.2mm,
  ..item.titles.map(title => text(size: 8pt, weight: "bold", shown(title))),
  ..item.pictures.map(shown),
))

#block(above: 0mm, below: 5mm, inset: (top: 3mm), text(size: 20pt, weight: "bold", data.title))
#grid(
  columns: (auto, 1fr), column-gutter: 6mm, row-gutter: 2mm,
  ..data.fields.enumerate().map(((i, cell)) => if calc.even(i) { text(fill: grey, cell) } else { cell }),
)
#v(2mm)

#for item in data.blocks {
  if item.kind == "table" { block(breakable: not item.whole, set-table(item)) }
  else if item.kind == "figures" { set-figures(item) }
  else if item.kind == "paragraph" { block(sticky: item.sticky, shown(item.body)) }
  else if item.kind == "small" { block(above: 3mm, text(size: 7.5pt, shown(item.body))) }
  else if item.kind == "settings" { block(width: 100%, fill: shade, inset: 2mm, text(size: 7.5pt, shown(item.body))) }
  else if item.kind == "items" { list(spacing: 0.7em, ..item.items.map(shown)) }
  else if item.kind == "columns" { set-columns(item) }
  else if item.kind == "signatures" {
    block(above: 14mm, text(size: 8pt, fill: grey, grid(
      columns: (1fr,) * item.titles.len(), gutter: 10mm, stroke: (top: 0.4pt + grey), inset: (top: 1.2mm), ..item.titles,
    )))
  } else if item.kind == "heading" {
    if item.new_page { pagebreak(weak: true) }
    heading(level: item.level, item.body)
  } else if item.kind == "stamp" {
    block(width: 100%, stroke: 1pt + red, inset: 2.5mm, {
      block(sticky: true, text(size: 11pt, weight: "bold", fill: red, item.title))
      shown(item.body)
    })
  } else if item.kind == "contents" {
    block(above: 2em, below: 1em, sticky: true, text(size: 13pt, weight: "bold", item.title))
    outline(title: none, depth: 2)
  }
}
