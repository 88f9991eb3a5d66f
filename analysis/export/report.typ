// The PDF report. Everything in `report` is plain text, and is never evaluated.
#let report = json(bytes(sys.inputs.content))
#let muted = rgb("#5b6775")
#set document(title: report.title, author: "Panelmap")
#set page(paper: "a4", margin: (x: 17.5mm, y: 20mm), numbering: "1")
#set text(font: ("Arial", "Liberation Sans", "Droid Sans Fallback"), size: 10pt, fill: rgb("#1d2733"), ligatures: false)
#show heading.where(level: 1): set text(size: 16pt, fill: rgb("#14608a"))
#show heading.where(level: 1): set block(above: 22pt, below: 10pt)
#show heading.where(level: 2): set text(size: 12pt)
#show heading.where(level: 2): set block(above: 18pt, below: 8pt)
#show figure.caption: it => align(left, text(size: 8.5pt, fill: muted, it))
#show figure.where(kind: table): set figure.caption(position: top)
#set figure.caption(separator: ". ")

#text(size: 24pt, weight: "bold", report.title)
#v(-14pt)
#text(fill: muted, report.subtitle)

= Findings
#list(..report.exhibits.map(it => [#it.finding #text(fill: muted)[(Figure~#it.number)]]))

#for it in report.exhibits {
  if it.opens != none { heading(level: 1, it.opens) }
  heading(level: 2, it.title)
  for line in (it.finding, ..it.details) { block(sticky: true, line) }
  figure(image(bytes(it.svg), format: "svg", width: it.width * 1mm, alt: it.finding), caption: it.caption)
  if it.table != none {
    let (head, rows, labels) = it.table
    set text(size: 8.5pt)
    v(6pt)
    figure(caption: [The numbers of Figure~#it.number.], table(
      columns: head.len(),
      inset: (x: 7pt, y: 3.2pt),
      stroke: none,
      align: (x, _) => if x < labels { left } else { right },
      fill: (_, y) => if calc.odd(y) { rgb("#f3f5f8") },
      table.hline(stroke: 0.6pt),
      table.header(..head.map(strong)),
      table.hline(stroke: 0.4pt),
      ..rows.flatten(),
      table.hline(stroke: 0.6pt),
    ))
  }
}

#for (number, (title, lines)) in report.sections.enumerate() {
  heading(level: if number == 0 { 1 } else { 2 }, title)
  for line in lines {
    if line in report.commands {
      // Word by word, so that no line ends in the middle of a flag.
      block(text(font: ("DejaVu Sans Mono", "Droid Sans Fallback"), size: 8.5pt, line.split(" ").map(box).join(" ")))
    } else { par(line) }
  }
}
