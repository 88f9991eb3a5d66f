// The PDF report. Everything in `report` is plain text, and is never evaluated.
#let report = json(bytes(sys.inputs.content))
#let muted = rgb("#5b6775")
#set document(title: report.cover.title, author: "Panelmap")
#set page(paper: "a4", margin: (x: 17.5mm, y: 20mm), numbering: "1")
#set text(font: ("Arial", "Liberation Sans", "Droid Sans Fallback"), size: 10pt, fill: rgb("#1d2733"), ligatures: false)
#show heading.where(level: 1): set text(size: 16pt, fill: rgb("#14608a"))
#show heading.where(level: 1): set block(above: 22pt, below: 10pt)
#show heading.where(level: 2): set text(size: 12pt)
#show heading.where(level: 2): set block(above: 18pt, below: 8pt)
#show figure.caption: it => align(left, text(size: 8.5pt, fill: muted, it))
#show figure.where(kind: table): set figure.caption(position: top)
#set figure.caption(separator: ". ")
#show figure.where(kind: table): set block(breakable: true)

#let accent = rgb("#14608a")

#let piece(it) = {
  set text(size: it.size * 1pt)
  let count = it.head.len()
  table(
    columns: it.widths.map(width => width * 1fr),
    inset: (x: 3pt, y: if report.cover.shown or it.rows.len() > 22 { 3.2pt } else { 7pt }),
    stroke: (_, y) => (bottom: if y == 0 { 0.6pt } else { 0.4pt + rgb("#e3e7ec") }),
    align: (x, y) => (if x == 0 or it.prose { left } else { center }) + if y == 0 { bottom } else { horizon },
    table.header(..it.head.map(strong)),
    ..it.rows.map(row => if row.len() < count {
      table.cell(colspan: count, fill: rgb("#eef3f7"), text(fill: accent, strong(row.at(0).at(0))))
    } else {
      row.map(((words, fill, ink)) => table.cell(fill: if fill != "" { rgb(fill) }, text(fill: rgb(ink), words)))
    }).flatten(),
  )
}

#if report.cover.shown {
  block(fill: accent, inset: 16pt, width: 100%, {
    set text(fill: white)
    block(text(size: 24pt, weight: "bold", report.cover.title))
    for line in report.cover.lines { block(above: 9pt, text(size: 11pt, line)) }
  })
}

#for it in report.items {
  if it.kind == "heading" {
    if it.new_page { pagebreak(weak: true) }
    heading(level: it.level, it.text)
  } else if it.kind == "line" {
    block(above: 8pt, below: 8pt, sticky: it.kept, {
      if it.lead != "" { text(fill: accent, strong(it.lead + ": ")) }
      it.text
    })
  } else if it.kind == "small" and it.code {
    // Word by word, so that no line ends in the middle of a flag.
    block(text(font: ("DejaVu Sans Mono", "Droid Sans Fallback"), size: 8.5pt, it.text.split(" ").map(box).join(" ")))
  } else if it.kind == "small" {
    block(above: 8pt, text(size: 8pt, fill: muted, it.text))
  } else if it.kind == "figure" {
    block(width: 100%, sticky: it.kept, figure(image(bytes(it.svg), format: "svg", width: it.width * 1mm, alt: it.alt), caption: it.caption))
  } else {
    let key = it.key.map(line => line.map(((words, ink)) => if ink == none { words } else { text(fill: rgb(ink), words) }).join())
    let caption = ((it.title,) + key).filter(own => own not in ("", none)).join(". ")
    let short = it.pieces.all(own => own.rows.len() <= 30) and it.pieces.len() == 1
    block(breakable: not short, figure(kind: table, numbering: if it.numbered { "1" }, caption: if caption == none { [] } else { caption }, it.pieces.map(piece).join()))
  }
}
