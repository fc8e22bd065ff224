// A proof tree is plain data, laid out in one pass, so its depth is no concern of Typst's.
#let rule(conclusion, label: none, side: none, ..premises) = (
  conclusion: conclusion, label: label, side: side, premises: premises.pos(),
)

// The parts of a tree with their places, y counting upwards, and where its conclusion lies.
#let lay-out(tree) = {
  let tight(body) = text(top-edge: "bounds", bottom-edge: "bounds", box(body))
  let conclusion = tight($zws #hide[#box(width: 0pt, $(y_1)$)] #tree.conclusion$)
  let size = measure(conclusion)
  let (parts, row, left, right, height) = ((), 0pt, none, 0pt, 0pt)
  let base = size.height + if tree.label == none { 2pt } else { 5pt }
  for premise in tree.premises.map(lay-out) {
    if left == none { left = premise.left } else { row += 14pt }
    parts += premise.parts.map(((x, y, body)) => (x + row, y + base, body))
    (right, height) = (row + premise.right, calc.max(height, premise.height))
    row += premise.width
  }
  if left == none { left = 0pt }
  let length = calc.max(size.width, right - left)
  let start = (left + right - length) / 2
  let indent = calc.max(0pt, -start)
  parts = parts.map(((x, y, body)) => (x + indent, y, body))
  start += indent
  left = start + (length - size.width) / 2
  parts.push((left, 0pt, conclusion))
  let end = start + length
  if tree.label != none {
    let label = tight(tree.label + if tree.side != none { h(3pt) + text(0.75em, tree.side) })
    let extent = measure(label)
    parts.push((start, base - 2.5pt, line(length: length, stroke: 0.4pt)))
    parts.push((end + 3pt, base - 2.5pt - extent.height / 2, label))
    (end, height) = (end + 4pt + extent.width, calc.max(height, extent.height / 2))
  }
  (parts: parts, width: calc.max(indent + row, end), height: base + height, left: left, right: left + size.width)
}

// A tree is set at its natural size, and shrunk only if it is wider than the line.
#let piece(title, tree) = block(breakable: false, width: 100%, {
  title
  layout(page => {
    let (parts, width, height) = lay-out(tree)
    let drawing = box(width: width, height: height, for (x, y, body) in parts {
      place(bottom + left, dx: x, dy: -y, box(width: measure(body).width + 1pt, body))
    })
    let factor = calc.min(1, page.width / width)
    align(center, box(width: width * factor, height: height * factor,
      place(top + left, scale(factor * 100%, origin: top + left, drawing))))
  })
})
